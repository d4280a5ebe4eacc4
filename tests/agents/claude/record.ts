import { join } from "node:path";
import { LiveRun } from "./live-run";
import { Recorder } from "./recorder";
import { SCENARIOS } from "./scenarios";

const names = Bun.argv.length > 2 ? Bun.argv.slice(2) : Object.keys(SCENARIOS);

console.log("| Scenario | States, in order | Slowest | Alerts |\n| --- | --- | --- | --- |");
for (const name of names) {
  if (!(name in SCENARIOS)) throw new Error(`There is no scenario "${name}": ${Object.keys(SCENARIOS).join(", ")}`);
  await using run = new LiveRun();
  await run.start();
  const recorder = new Recorder(run);
  try {
    await SCENARIOS[name](run);
  } catch (error) {
    console.error(`${name} failed: ${error.message}`);
    process.exitCode = 1;
    continue;
  }
  await Bun.write(join(import.meta.dir, `../../recordings/claude/${name}.jsonl`), recorder.finish());
  const slowest = Math.max(...run.delays.map(({ ms }) => ms));
  console.log(
    `| ${name} | ${run.delays.map(({ state }) => state).join(", ")} | ${slowest} ms | ${run.expectedAlerts} |`,
  );
}
