import { KEYS, type Keyboard } from "../core/keyboard";
import { Failure } from "../system/errors";
import type { RunResult } from "../system/run";
import { causeOf } from "../system/run-output";

/** Returns a command's output. If the command failed, it throws a failure that names the terminal. */
export async function outputOf(terminal: string, running: Promise<RunResult>): Promise<string> {
  const result = await running;
  if (result.outcome !== "ok") throw new Failure("terminal", `${terminal} refused: ${causeOf(result)}.`);
  return result.stdout;
}

/** Wraps text as a bracketed paste, so that the program does not take its line breaks for Enter. */
export function bracketed(text: string): string {
  return `\x1b[200~${text.replaceAll("\n", "\r")}\x1b[201~`;
}

/** Builds the keyboard of a terminal that passes bytes to its pane as they are. */
export function rawKeyboard(write: (bytes: string) => Promise<unknown>, read: () => Promise<string>): Keyboard {
  return {
    read,
    async press(key) {
      await write(KEYS[key]);
    },
    async send(text, pauseMs, submit = "Enter") {
      await write(bracketed(text) + (pauseMs === 0 ? KEYS[submit] : ""));
      if (pauseMs === 0) return;
      await Bun.sleep(pauseMs);
      await write(KEYS[submit]);
    },
  };
}
