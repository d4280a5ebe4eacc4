// One long walk, which also checks how soon Beckon agreed with the screen: `long.ts AGENT [STEPS]`.
import { SEED } from "../../harness/seed";
import { Walk } from "./walk";

const LIMIT_MS = 1_000;

const [variant = "claude", steps = "200"] = Bun.argv.slice(2);
await using walk = new Walk(variant, SEED);
await walk.start();
while (walk.number < Number(steps)) {
  await walk.step();
  const { name, ms } = walk.taken.at(-1);
  console.log(`${walk.number}. ${name}: ${walk.state} after ${ms} ms`);
}
const late = walk.taken.filter(({ ms }) => ms > LIMIT_MS).length;
const slowest = Math.max(...walk.taken.map(({ ms }) => ms));
console.log(`${variant}, seed ${SEED}: ${steps} steps, the slowest ${slowest} ms, ${late} over ${LIMIT_MS} ms`);
process.exitCode = late > 0 ? 1 : 0;
