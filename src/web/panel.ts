// In the Mac's panel, the page talks with the menu bar app around it. docs/macos.md describes these messages.
import { fragment } from "./route";

type Message = { type: "ready" | "close" | "menu" | "expired" } | { type: "activate"; session: string };

interface Showing {
  shown: boolean;
  /** The fragment to open at, without its `#`. */
  place?: string;
}

declare global {
  interface Window {
    webkit?: { messageHandlers?: { beckon?: { postMessage(json: string): void } } };
  }
}

/** The page is served without TLS only to the computer that it runs on. */
export const IS_DESK = location.protocol === "http:";

// The mark has to outlast a reload, by which time the address no longer has it.
if (IS_DESK && fragment().has("panel")) sessionStorage.setItem("panel", "1");
export const IS_PANEL = IS_DESK && sessionStorage.getItem("panel") !== null;

export function tellApp(message: Message): void {
  if (IS_PANEL) window.webkit?.messageHandlers?.beckon?.postMessage(JSON.stringify(message));
}

export function onShowing(listener: (showing: Showing) => void): void {
  addEventListener("beckon-panel", (event) => listener((event as CustomEvent<Showing>).detail));
}
