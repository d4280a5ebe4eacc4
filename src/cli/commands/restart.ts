import { pathsFor } from "../../system/paths";
import { startDaemon, stopDaemon } from "../daemon-process";
import { offerAgent } from "../key-agent";
import type { JsonOption } from "../output";
import { report } from "../start-report";

export async function run(options: JsonOption): Promise<void> {
  const paths = pathsFor();
  await stopDaemon(paths);
  const { pid, warnings } = await startDaemon(paths, process.env);
  await offerAgent();
  report(options, { pid }, `Beckon has restarted (pid ${pid}).`, warnings);
}
