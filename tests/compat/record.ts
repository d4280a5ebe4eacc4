// Adds what is new to the list of promises. With `data`, it also keeps a data folder of this version's.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { HistorySandbox } from "../harness/transcript-rows";
import { fill, storedIn } from "./sample";
import { surfaceOf } from "./surface";

await using home = new HistorySandbox();
const daemon = await home.startDaemon();
const token = await fill(home);
const list = join(import.meta.dir, "surface.txt");
const promised = readFileSync(list, "utf8").split("\n").filter(Boolean);
writeFileSync(list, `${[...new Set([...promised, ...(await surfaceOf(home))])].sort().join("\n")}\n`);

if (process.argv[2] === "data") {
  home.write(`${home.paths.home}/expected.json`, { token, stored: await storedIn(home) });
  daemon.kill();
  await daemon.exited;
  // A certificate is made for its machine, and anew when it is missing.
  const leftOut = ["certificate.pem", "*.lock", "daemon.pid"].map((name) => `--exclude=${name}`);
  await home.output([
    "tar",
    "-czf",
    join(import.meta.dir, `data/${version}.tar.gz`),
    "--owner=0",
    "--group=0",
    ...leftOut,
    "-C",
    home.paths.home,
    ".",
  ]);
}
