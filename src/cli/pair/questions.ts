// Asks the user on a terminal. The terminal stays in its usual mode, so editing a line and Ctrl-C work as in any program.
import { Failure } from "../../system/errors";
import { print } from "../output";

let lines: AsyncIterator<string> | undefined;

/** Returns the line that the user types. It throws if they end the input. */
export async function ask(question: string): Promise<string> {
  process.stdout.write(`${question} `);
  lines ??= console[Symbol.asyncIterator]();
  const { done, value } = await lines.next();
  if (!done) return value.trim();
  print("");
  throw new Failure("failed", "Stopped. Run `beckon pair` to start again.");
}

/** An empty answer is a yes. */
export async function agrees(question: string): Promise<boolean> {
  while (true) {
    const answer = (await ask(`${question} [Y/n]`)).toLowerCase();
    if (/^(y|yes|n|no|)$/.test(answer)) return !answer.startsWith("n");
    print("Answer y or n.");
  }
}

/** Lets go of the terminal, which would otherwise keep the process alive. */
export async function stopAsking(): Promise<void> {
  await lines?.return?.();
}
