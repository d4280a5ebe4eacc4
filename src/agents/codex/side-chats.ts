import { unlessMissing } from "../../system/errors";
import { bytesOf } from "../shared/documents";

/** The mark of a side chat comes before the header's long instructions. */
const HEADER_BYTES = 4_096;

/** A side chat is a fork whose parent goes on beside it. Older versions of Codex keep no rollout of one. */
export function isSideChat(rollout: string | undefined): boolean {
  const header = rollout ? unlessMissing(() => bytesOf(rollout, HEADER_BYTES)) : null;
  return header === null || /"attached_thread":true|"tui_side_chat"/.test(header.toString("utf8"));
}
