import { setPriority } from "node:os";
import { digestOf } from "../../history/digest";
import { printJson } from "../output";
import { withHistory } from "../with-history";

/** The daemon's indexer. It gives way to everything else on the machine. */
export async function run(pass: string, sessions: string[]): Promise<void> {
  setPriority(19);
  await withHistory(async (history) =>
    pass === "text" ? history.text() : printJson(await digestOf(history, sessions)),
  );
}
