export const SCOPES = ["view", "control"] as const;
export type Scope = (typeof SCOPES)[number];

export interface Device {
  id: string;
  name: string;
  scope: Scope;
  /** The device is a browser on this computer, which needs no listener on the network. */
  local: boolean;
  pairedAt: string;
  lastSeenAt: string;
}
