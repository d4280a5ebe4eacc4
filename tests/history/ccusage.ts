import { join } from "node:path";
import { ROOT } from "../harness/sandbox";

/** This is ccusage's native program, without the launcher that would add Node's start-up to its time. */
export const CCUSAGE = join(ROOT, `node_modules/@ccusage/ccusage-${process.platform}-${process.arch}/bin/ccusage`);
