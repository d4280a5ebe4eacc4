import { opener } from "../system/open";
import { causeOf } from "../system/run-output";
import type { Landing, Machine } from "./terminal";
import type { OwnWindow } from "./windows";

/** Goes to a pane by a link that its terminal handles. The caller has checked the link's shape. */
export async function followLink(link: string, window: OwnWindow, machine: Machine): Promise<Landing> {
  await window.raise();
  const opened = await machine.run([opener(machine.platform), link]);
  return opened.outcome === "ok"
    ? { precision: "pane" }
    : window.fallBack(`The pane's link did not open: ${causeOf(opened)}.`);
}
