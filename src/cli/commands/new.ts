import { resolve } from "node:path";
import { printStarted, start } from "../launch";
import type { JsonOption } from "../output";

export async function run(folder: string | undefined, { json, ...wanted }: JsonOption): Promise<void> {
  printStarted(await start("/sessions", { ...wanted, cwd: resolve(folder ?? ".") }), { json });
}
