import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { oneLine } from "../../core/text";
import { call, isPassing, retryDelay } from "../api";
import { usePage } from "../context";
import { Loading, Problem } from "./pane";

/** The first question about a long history has to read it. */
const LIMIT_MS = 75_000;
const REPLIES_KEPT = 12;

/** With the latest replies at hand, Back shows a view at once, and at the place where it was left. */
const kept = new Map<string, unknown>();

function keep(route: string, reply: unknown): void {
  kept.delete(route);
  kept.set(route, reply);
  for (const oldest of [...kept.keys()].slice(0, -REPLIES_KEPT)) kept.delete(oldest);
}

export interface Fetching<Reply> {
  reply: Reply | undefined;
  problem: string | undefined;
  /** The reply is still that of an earlier route. */
  isStale: boolean;
  refresh(): void;
}

/** Fetches a route, and again when `version` changes or the connection returns. A late reply never replaces a newer. */
export function useFetched<Reply>(route: string, version?: unknown): Fetching<Reply> {
  const { online } = usePage();
  const [result, setResult] = useState<{ route: string; reply?: Reply; problem?: string }>({ route });
  const [tries, setTries] = useState(0);
  const refresh = (): void => setTries((count) => count + 1);
  useEffect(() => {
    const cancelled = new AbortController();
    let timer = 0;
    call<Reply>(route, undefined, LIMIT_MS, cancelled.signal).then(
      (reply) => {
        keep(route, reply);
        if (!cancelled.signal.aborted) setResult({ route, reply });
      },
      (error: Error) => {
        if (cancelled.signal.aborted) return;
        if (online && !document.hidden) timer = window.setTimeout(refresh, retryDelay(error));
        if (!isPassing(error)) kept.delete(route);
        setResult({ route, reply: kept.get(route) as Reply, problem: oneLine(error.message) });
      },
    );
    return () => {
      cancelled.abort();
      clearTimeout(timer);
    };
  }, [route, version, online, tries]);
  const isStale = result.route !== route && !kept.has(route);
  const problem = result.route === route ? result.problem : undefined;
  return { reply: (kept.get(route) as Reply) ?? result.reply, problem, isStale, refresh };
}

interface Props<Reply> {
  route: string;
  version?: unknown;
  children(reply: Reply, refresh: () => void): ComponentChildren;
}

/** Shows a route's reply. The last one stays until the next has come. */
export function Fetched<Reply>({ route, version, children }: Props<Reply>): JSX.Element {
  const { reply, problem, isStale, refresh } = useFetched<Reply>(route, version);
  if (reply) return <div aria-busy={isStale}>{children(reply, refresh)}</div>;
  return problem ? <Problem text={problem} onRetry={refresh} /> : <Loading />;
}
