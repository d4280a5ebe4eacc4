import { expect, test } from "bun:test";
import { chmodSync, existsSync, lstatSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { scratchFolder } from "../../tests/harness/sandbox";
import { setConfig, unsetConfig } from "./config-edit";
import { readConfig } from "./config-file";
import { keyPathOf, valueAt } from "./config-keys";
import { readingsOf } from "./config-values";
import { pathsFor } from "./paths";

function settingsFile(text) {
  const folder = scratchFolder();
  const paths = pathsFor({ BECKON_HOME: folder.path });
  if (text !== undefined) writeFileSync(paths.config, text);
  return {
    ...folder,
    paths,
    text: () => readFileSync(paths.config, "utf8"),
    get: (key) => valueAt(readConfig(paths.config).config, keyPathOf(key)),
    set: async (key, ...words) => setConfig(paths, keyPathOf(key), readingsOf(keyPathOf(key), words)),
    unset: (key) => unsetConfig(paths, key),
  };
}

const NIGHT = { from: "22:00", to: "07:30" };

test.each([
  ["keepAwake", ["ON"], true],
  ["keep-awake", ["1"], true],
  ["alerts.Done.enabled", ["0"], false],
  ["alerts.approval.sound", ["off"], false],
  ["alerts.approval.sound", ["Glass"], "Glass"],
  ["alerts.quietHours", ["22:00-07:30"], NIGHT],
  ["alerts.quietHours", ["22:00", "7:30"], NIGHT],
  ["alerts.quietHours", ["from", "10pm", "to", "7.30am"], NIGHT],
  ["alerts.quietHours", ["22:00 – 07:30"], NIGHT],
  ["alerts.quietHours", ["from=22", "to=7:30"], NIGHT],
  ["alerts.quietHours", ['{"from": "22:00", "to": "07:30"}'], NIGHT],
  ["alerts.quietHours", ["off"], null],
  ["hotkeys.next", ["none"], null],
  ["channels.delay", ["0"], 0],
  ["channels.delay", ["2m"], 120],
  ["notices.contextPercent", ["80%"], 80],
  ["notices.dailyBudget", ["$2,50"], 2.5],
  ["history.exclude", ["2024"], ["2024"]],
  ["history.exclude", ["a, b", "my diary"], ["a", "b", "my diary"]],
  ["history.exclude", ['["a, b"]'], ["a, b"]],
  ["history.exclude", ["none"], []],
  ["prices.gpt-5.1", ["input=1", "output=2.5"], { input: 1, output: 2.5 }],
  ["prices.gpt-5.1.fast", ["2"], 2],
])("%s takes %p", async (key, words, value) => {
  using file = settingsFile();
  await file.set(key, ...words);
  expect(file.get(key)).toEqual(value);
  expect(readConfig(file.paths.config).problems).toEqual([]);
});

test.each([
  ["keepAwake", "maybe", "must be true or false"],
  ["keepAwoke", "on", "The nearest: keepAwake"],
  ["alerts.quietHours", "25:00-07:00", "24-hour time"],
  ["alerts.quietHours.from", "22:00", "Give both ends"],
  ["notices.dailyBudget", "1,000", "must be a number"],
  ["notices.limitPercent", "101", "at most 100"],
  ["history.exclude", '["a"', "not valid JSON"],
  ["prices.m.input", "3", "needs both input and output"],
  ["prices.__proto__.fast", "3", "is not a setting"],
  ["alerts", '{"__proto__": {"a": 1}}', "is not a setting"],
  ["alerts.done", "off", "must be an object"],
  ["remote.key", "/key", "certificate=FILE key=FILE"],
])("%s refuses %p, and no file is made", async (key, value, message) => {
  using file = settingsFile();
  await expect(file.set(key, value)).rejects.toThrow(message);
  expect(existsSync(file.paths.config)).toBe(false);
});

test.each([
  '{\n  "channels": { "delay": 5 } // Why.\n}\n',
  '\ufeff// Mine.\r\n{\r\n\t"channels": {\r\n\t\t"delay": 5, /* Why. */\r\n\t},\r\n\t// The end.\r\n}\r\n',
  '{"channels":{"delay":5}}',
  '{ // Why.\n    "alerts": {\n        // Later.\n    }\n}',
])("unset gives back the bytes from before a set: %j", async (text) => {
  using file = settingsFile(text);
  await file.set("alerts.quietHours", "22:00-07:30");
  await file.set("keepAwake", "on");
  expect(file.get("alerts.quietHours")).toEqual(NIGHT);
  if (text.includes("\r")) expect(file.text()).not.toMatch(/[^\r]\n|\n /);
  await file.unset("alerts.quietHours");
  await file.unset("keepAwake");
  expect(file.text()).toBe(text);
});

test("a comment stays beside its setting, and outlasts the value that it is in", async () => {
  using file = settingsFile('{\n  "history": {\n    "exclude": [\n      "a" // A client.\n    ] // Why.\n  }\n}\n');
  await file.set("history.text", "off");
  await file.set("history.exclude", "b", "c");
  expect(file.text()).toBe(
    '{\n  "history": {\n    // A client.\n    "exclude": ["b", "c"], // Why.\n    "text": false\n  }\n}\n',
  );
  await file.unset("history");
  expect(file.text()).toMatch(/A client.*Why/s);
  expect(readConfig(file.paths.config)).toMatchObject({ config: { history: { text: true } }, problems: [] });
});

test("the template's examples can still be taken up after a set", async () => {
  using file = settingsFile();
  await file.set("alerts.error.sound", "off");
  writeFileSync(file.paths.config, file.text().replaceAll('// "', '"'));
  expect(readConfig(file.paths.config).problems).toEqual([]);
});

test("a link stays a link, and its file keeps its mode", async () => {
  using file = settingsFile();
  const target = `${file.path}/dotfile`;
  writeFileSync(target, "// Nothing yet.");
  chmodSync(target, 0o644);
  symlinkSync(target, file.paths.config);
  await file.set("keepAwake", "on");
  expect(lstatSync(file.paths.config).isSymbolicLink()).toBe(true);
  expect(statSync(target).mode & 0o777).toBe(0o644);
  expect(file.text()).toBe('// Nothing yet.\n{\n  "keepAwake": true\n}\n');
});

test("other mistakes block nothing, and can be mended one by one", async () => {
  using file = settingsFile('{"keepAwoke": 1, "remote": 5, "alerts": {"Done": {}, "quietHours": {"from": "22:00"}}}');
  await file.set("alerts.done.sound", "on");
  await file.set("alerts.quietHours.to", "7:30");
  await file.set("remote", "certificate=/a", "key=/b");
  await file.unset("keepAwoke");
  expect(readConfig(file.paths.config).problems).toEqual([]);
  await file.unset("remote.key");
  expect(JSON.parse(file.text())).toEqual({ alerts: { Done: { sound: true }, quietHours: NIGHT } });
});

test.each(['{"keepAwake": tru', "[]", "{} {}"])("%p is never overwritten", async (text) => {
  using file = settingsFile(text);
  await expect(file.set("keepAwake", "on")).rejects.toThrow("line 1");
  await expect(file.unset("keepAwake")).rejects.toThrow("Nothing was changed");
  expect(file.text()).toBe(text);
});
