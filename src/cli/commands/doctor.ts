import { oneLine } from "../../core/text";
import { messageOf } from "../../system/errors";
import { pathsFor, tilde } from "../../system/paths";
import { PLATFORM } from "../../system/platform";
import { VERSION } from "../../system/version";
import { CHECKS, RESTARTING_CHECKS } from "../doctor";
import type { Check, Context, Finding } from "../doctor/check";
import { notifications, testAlert } from "../doctor/notifications";
import { currentScreen, type JsonOption, paint, print, printJson } from "../output";

const MARKS = { ok: ["✔", "green"], warning: ["!", "amber"], failure: ["✖", "red"] } as const;
const NAME_WIDTH = 21;

export async function run(
  options: JsonOption & { fix?: boolean; keepDaemon?: boolean; testAlert?: boolean },
): Promise<void> {
  const context: Context = { paths: pathsFor(), env: process.env };
  const findings: (Finding & { fixed?: boolean })[] = [];
  // The test goes first, so that the check of notifications can report any failure that the test met.
  const checks = CHECKS.flatMap((check) =>
    check === notifications && options.testAlert ? [testAlert, check] : check,
  ).map((check) => (options.keepDaemon && RESTARTING_CHECKS.includes(check) ? withoutRepairs(check) : check));
  // The checks run in order, so that a daemon which one fix has started is there for the checks after it.
  for (const check of checks)
    findings.push(...(await (options.fix ? examineAndFix(check, context) : examine(check, context))));

  const failures = findings.filter(({ status }) => status === "failure").length;
  if (failures > 0) process.exitCode = 1;
  if (options.json) {
    const results = findings.map(({ name, status, detail, fix = null, repair, fixed = false }) => ({
      name,
      status,
      detail,
      fix,
      fixable: repair !== undefined,
      fixed,
    }));
    return printJson({
      ok: failures === 0,
      version: VERSION,
      platform: `${PLATFORM}-${process.arch}`,
      checks: results,
    });
  }

  const screen = currentScreen();
  const indent = " ".repeat(NAME_WIDTH + 2);
  const wrapped = (text: string): string =>
    Bun.wrapAnsi(oneLine(text), Math.max(30, screen.columns - indent.length)).replaceAll("\n", `\n${indent}`);
  for (const { name, status, detail, fix, fixed } of findings) {
    const [mark, colour] = MARKS[status];
    print(`${paint(mark, colour, screen)} ${name.padEnd(NAME_WIDTH)}${wrapped(fixed ? `Fixed. ${detail}` : detail)}`);
    if (fix) print(indent + wrapped(`Fix: ${fix}`));
  }
  if (!options.fix && findings.some(({ repair }) => repair)) print("\n`beckon doctor --fix` applies the safe fixes.");
}

function withoutRepairs({ name, run }: Check): Check {
  return { name, run: async (context) => (await run(context)).map(({ repair, ...finding }) => finding) };
}

/** A check that throws becomes a failed finding, so that it does not hide the others. */
function examine(check: Check, context: Context): Promise<Finding[]> {
  const fix = `Check that ${tilde(context.paths.home)} can be read, and see \`beckon logs\`.`;
  return check.run(context).catch((error) => [{ name: check.name, status: "failure", detail: messageOf(error), fix }]);
}

async function examineAndFix(check: Check, context: Context): Promise<(Finding & { fixed?: boolean })[]> {
  const before = await examine(check, context);
  const errors = new Map<string, string>();
  const repairable = before.filter(({ repair }) => repair);
  for (const { name, repair } of repairable) await repair?.().catch((error) => errors.set(name, messageOf(error)));
  return (repairable.length > 0 ? await examine(check, context) : before).map((finding) => ({
    ...finding,
    detail: [finding.detail, errors.get(finding.name)].filter(Boolean).join(" "),
    fixed: finding.status === "ok" && repairable.some(({ name }) => name === finding.name),
  }));
}
