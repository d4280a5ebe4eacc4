// The page gets its snapshots from a stream, or by long polling where a tunnel holds streams back.
import type { NextSnapshot, Snapshot } from "../core/model/replies";
import { call } from "./api";

/** The daemon sends the first snapshot at once. A slow network that is mistaken for a tunnel loses nothing by polling. */
const FIRST_MS = 2_000;
/** The daemon pings every ten seconds. A phone that leaves the network gets no error, only silence. */
const SILENCE_MS = 25_000;
/** The daemon ends a poll after twenty seconds. */
const POLL_MS = 30_000;

type Show = (snapshot: Snapshot) => void;

/** A stream is `blocked` if no snapshot ever came through it. */
type StreamEnd = "blocked" | "silent" | "closed";

/** Follows the stream, and says how it ended. */
export function streamSnapshots(show: Show, cancelled: AbortSignal): Promise<StreamEnd> {
  if (cancelled.aborted) return Promise.resolve("closed");
  return new Promise((resolve) => {
    const stream = new EventSource("/v1/live");
    let timer = window.setTimeout(() => end("blocked"), FIRST_MS);
    let hasFlowed = false;

    function end(how: StreamEnd): void {
      stream.close();
      clearTimeout(timer);
      resolve(how);
    }

    function heard(): void {
      hasFlowed = true;
      clearTimeout(timer);
      timer = window.setTimeout(() => end("silent"), SILENCE_MS);
    }

    cancelled.addEventListener("abort", () => end("closed"));
    stream.addEventListener("error", () => end(hasFlowed ? "closed" : "blocked"));
    stream.addEventListener("ping", heard);
    stream.addEventListener("message", ({ data }) => {
      heard();
      show(JSON.parse(data));
    });
  });
}

/** Polls until it is cancelled, and throws when a poll fails. No timer paces it, since a hidden tab's timers run late. */
export async function pollSnapshots(show: Show, cancelled: AbortSignal): Promise<void> {
  let query = "";
  while (!cancelled.aborted) {
    const { version, snapshot } = await call<NextSnapshot>(`/live/next${query}`, undefined, POLL_MS, cancelled);
    if (snapshot && !cancelled.aborted) show(snapshot);
    query = `?after=${version}`;
  }
}
