// Builds the paths of API routes for their clients, without the version prefix.

export function sessionRoute(session: string, action?: string): string {
  return `/sessions/${encodeURIComponent(session)}${action ? `/${action}` : ""}`;
}

export function requestRoute(id: string): string {
  return `/requests/${encodeURIComponent(id)}`;
}

export function historyRoute(session: string, part?: string): string {
  return `/history/${encodeURIComponent(session)}${part ? `/${part}` : ""}`;
}

/** Marks a request that an agent makes through `beckon mcp`. Its value is that process's pid. */
export const BY_AGENT_HEADER = "Beckon-By-Agent";
