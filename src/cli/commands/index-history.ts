import { setPriority } from "node:os";
import { digestOf } from "../../history/digest";
import { printJson } from "../output";
import { withHistory } from "../with-history";

/** The daemon runs this hidden command to index history. It takes the lowest priority, so that it slows nothing else. */
export async function run(pass: string, sessions: string[]): Promise<void> {
  setPriority(19);
  await withHistory(async (history) =>
    pass === "text" ? history.text() : printJson(await digestOf(history, sessions)),
  );
}
