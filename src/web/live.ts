import { useLayoutEffect, useState } from "preact/hooks";
import type { Device } from "../core/model/pairing";
import type { Snapshot } from "../core/model/replies";
import { call, isCode } from "./api";
import { IS_DESK } from "./panel";
import { pollSnapshots, streamSnapshots } from "./snapshots";

const [SOONEST_RETRY_MS, LATEST_RETRY_MS] = [300, 5_000];

export interface Live {
  link: "connecting" | "online" | "offline" | "unpaired";
  device: Device | null;
  snapshot: Snapshot | null;
  /** How far the computer's clock is ahead of this one's. */
  skew: number;
}

function follow(update: (change: Partial<Live>) => void): () => void {
  let connection = new AbortController();
  let timer = 0;
  let delay = SOONEST_RETRY_MS;

  function hangUp(): void {
    connection.abort();
    clearTimeout(timer);
  }

  function lost(): void {
    hangUp();
    update({ link: "offline" });
    timer = window.setTimeout(connect, delay);
    delay = Math.min(2 * delay, LATEST_RETRY_MS);
  }

  async function connect(): Promise<void> {
    hangUp();
    connection = new AbortController();
    const { signal } = connection;
    try {
      const { device } = await call<{ device: Device }>("/me", undefined, LATEST_RETRY_MS, signal);
      const show = (snapshot: Snapshot): void => {
        delay = SOONEST_RETRY_MS;
        update({ link: "online", device, snapshot, skew: Date.parse(snapshot.time) - Date.now() });
      };
      // An EventSource cannot send the header that holds the token on this computer.
      const end = IS_DESK ? "blocked" : await streamSnapshots(show, signal);
      if (signal.aborted) return;
      if (end === "closed") return lost();
      // Silence comes from a lost network or from a tunnel's buffer, and only a poll can tell which.
      if (end === "silent") update({ link: "offline" });
      await pollSnapshots(show, signal);
    } catch (error) {
      if (signal.aborted) return;
      if (isCode(error, "unauthorized")) update({ link: "unpaired", device: null, snapshot: null });
      else lost();
    }
  }

  /** A stream that has been in the background may be dead without knowing it. */
  function onReturn(): void {
    if (document.hidden) return;
    update({ link: "connecting" });
    void connect();
  }

  const listening = new AbortController();
  const { signal } = listening;
  document.addEventListener("visibilitychange", onReturn, { signal });
  addEventListener("online", onReturn, { signal });
  addEventListener("offline", lost, { signal });
  addEventListener("pageshow", (event) => (event as PageTransitionEvent).persisted && onReturn(), { signal });
  void connect();
  return () => {
    listening.abort();
    hangUp();
  };
}

export function useLive(): Live {
  const [live, setLive] = useState<Live>({ link: "connecting", device: null, snapshot: null, skew: 0 });
  // An ordinary effect waits for a frame, and the Mac's panel draws none until this has connected.
  useLayoutEffect(() => follow((change) => setLive((before) => ({ ...before, ...change }))), []);
  return live;
}
