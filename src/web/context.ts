import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Session } from "../core/model/session";
import type { Live } from "./live";
import type { Asked } from "./request/asked";

export interface Page {
  /** By the computer's clock. */
  now: number;
  link: Live["link"];
  online: boolean;
  /** The device has control scope. */
  controls: boolean;
  /** The window has room for the list beside a view. */
  wide: boolean;
  /** The page is used with a keyboard: in a wide window, or in the Mac's panel. */
  hasKeys: boolean;
  sessions: Session[];
  /** The open requests whose content has been fetched, with the most urgent first. */
  requests: Asked[];
  toast: string | null;
  tell(message: string): void;
  /** Runs an action, and tells the user if it fails. */
  attempt(action: () => Promise<unknown>): Promise<boolean>;
}

export const PageContext = createContext<Page | null>(null);

export function usePage(): Page {
  const page = useContext(PageContext);
  if (!page) throw new Error("No page is being shown.");
  return page;
}
