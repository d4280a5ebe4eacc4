import type { Banner } from "../../core/display/banner";
import { BUTTONS, type ButtonId } from "../../core/display/buttons";

/** Only the menu bar app has buttons with a text field. The other notifiers show just these. */
const PLAIN: ButtonId[] = ["approve", "review", "deny"];

export function plainButtonsOf({ buttons }: Banner): ButtonId[] {
  return buttons.filter((id) => PLAIN.includes(id));
}

/** "Open" comes first, so that the action nearest to hand never approves. */
export function actionsOf(banner: Banner): string[] {
  return ["Open", ...plainButtonsOf(banner).map((id) => BUTTONS[id].title)];
}

export function buttonCalled(title: unknown): ButtonId | null {
  return PLAIN.find((id) => BUTTONS[id].title === title) ?? null;
}
