import type { Banner } from "../core/banner";
import { BUTTONS, type ButtonId } from "../core/buttons";

/** node-notifier's actions are titles with no text field. These are the buttons worth having among them. */
const PLAIN: ButtonId[] = ["approve", "deny"];

/** "Open" comes first, because some notification servers run the first action on any click. */
export function actionsOf({ buttons }: Banner): string[] {
  return ["Open", ...buttons.filter((id) => PLAIN.includes(id)).map((id) => BUTTONS[id].title)];
}

export function buttonCalled(title: unknown): ButtonId | null {
  return PLAIN.find((id) => BUTTONS[id].title === title) ?? null;
}
