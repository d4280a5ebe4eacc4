import { createProgram } from "../../src/cli/program";
import { withDefaults } from "../../src/system/config";
import { routeTables } from "../harness/routes";
import { READS } from "./sample";

/** Every path to a value. A list's items share one. */
function pathsIn(value, path) {
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => pathsIn(item, `${path}[]`))];
  const inner = typeof value === "object" && value ? Object.entries(value) : [];
  return [path, ...inner.flatMap(([key, item]) => pathsIn(item, `${path}.${key}`))];
}

export function commandFlags() {
  return new Map(
    createProgram().commands.map((command) => [
      command.name(),
      command.options.flatMap(({ long, short }) => [long, short ?? []].flat()),
    ]),
  );
}

export function configKeys() {
  const rates = { input: 1, output: 1, cacheRead: 1, cacheWrite: 1, cacheWriteHour: 1, fast: 1 };
  const settings = withDefaults({ alerts: { quietHours: { from: "1:00", to: "2:00" } }, prices: { MODEL: rates } });
  return pathsIn(settings, "")
    .slice(1)
    .map((path) => path.slice(1));
}

/** All that a program could be written against. `sandbox` holds the sample data. */
export async function surfaceOf(sandbox) {
  const { local, plain, tls } = routeTables();
  const fields = [];
  for (const args of [...READS, ["status", "--all"], ["explain", "a"], ["doctor"], ["events"]]) {
    const lines = (await sandbox.beckon(...args, "--json")).stdout.trim().split("\n");
    fields.push(
      ...lines
        .flatMap((line) => pathsIn(JSON.parse(line), `json ${args.join(" ")} `))
        .filter((path) => !/ $|\.(tools|evidence|cannot|models|modes)\.| \.agents\[\]/.test(path)),
    );
  }
  const all = [
    ...[...commandFlags()].flatMap(([name, flags]) => [
      `command ${name}`,
      ...flags.map((flag) => `command ${name} ${flag}`),
    ]),
    ...[...local, ...plain, ...tls].filter((route) => route.includes(" /v1/")).map((route) => `route ${route}`),
    ...configKeys().map((key) => `config ${key}`),
    ...fields,
  ];
  return [...new Set(all)].sort();
}
