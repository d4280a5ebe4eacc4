import { KEYS, type Keyboard } from "../core/keyboard";
import { Failure } from "../system/errors";
import type { RunResult } from "../system/run";
import { causeOf } from "../system/run-output";

/** A command's output. It throws, in the terminal's name, if the command failed. */
export async function outputOf(terminal: string, running: Promise<RunResult>): Promise<string> {
  const result = await running;
  if (result.outcome !== "ok") throw new Failure("terminal", `${terminal} refused: ${causeOf(result)}.`);
  return result.stdout;
}

export function bracketed(text: string): string {
  return `\x1b[200~${text.replaceAll("\n", "\r")}\x1b[201~`;
}

/** The keyboard of a terminal that passes bytes to its pane as they are. */
export function rawKeyboard(write: (bytes: string) => Promise<unknown>, read: () => Promise<string>): Keyboard {
  return {
    read,
    press: async (key) => void (await write(KEYS[key])),
    async send(text, pauseMs, submit = "Enter") {
      await write(bracketed(text) + (pauseMs === 0 ? KEYS[submit] : ""));
      if (pauseMs === 0) return;
      await Bun.sleep(pauseMs);
      await write(KEYS[submit]);
    },
  };
}
