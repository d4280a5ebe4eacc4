import { pathsFor } from "../../system/paths";
import { startDaemon } from "../daemon-process";
import { offerAgent } from "../key-agent";
import type { JsonOption } from "../output";
import { report } from "../start-report";

export async function run(options: JsonOption): Promise<void> {
  const { pid, started, warnings } = await startDaemon(pathsFor(), process.env);
  await offerAgent();
  const text = started ? `Beckon is running (pid ${pid}).` : `Beckon was already running (pid ${pid}).`;
  report(options, { pid, started }, text, warnings);
}
