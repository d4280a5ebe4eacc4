import { expect, test } from "bun:test";
import { Sandbox } from "../harness/sandbox";

test("config works with no daemon", async () => {
  await using sandbox = new Sandbox();
  expect((await sandbox.beckon("config", "path")).stdout).toBe(`${sandbox.paths.config}\n`);
  expect(await sandbox.beckon("config", "set", "alerts.done.sound", "Glass")).toEqual({
    code: 0,
    stdout: "alerts.done.sound is now Glass.\n",
    stderr: "",
  });
  expect((await sandbox.beckon("config", "get", "alerts.done.sound")).stdout).toBe("Glass\n");
  expect((await sandbox.beckon("config")).stdout).toMatch(/^alerts\.done\.sound +Glass$/m);
  expect(await sandbox.json("config", "unset", "alerts.done.sound")).toEqual({
    key: "alerts.done.sound",
    value: false,
  });
  expect(await sandbox.beckon("config", "set", "keepAwake", "soon")).toMatchObject({ code: 2, stdout: "" });
  expect((await sandbox.beckon("--help")).stdout).toContain("~/.beckon/config.jsonc");
});

test("edit starts from the template, and reports what is wrong afterwards", async () => {
  await using sandbox = new Sandbox();
  sandbox.program("editor", `cp "$2" seen; echo '{"keepAwake": 3}' >"$2"`);
  const edited = await sandbox.run([sandbox.binary, "config", "edit"], { env: { VISUAL: "editor --wait" } });
  expect(sandbox.read("seen")).toStartWith("// Beckon's settings.");
  expect(edited).toMatchObject({ code: 1, stderr: expect.stringContaining("line 1: keepAwake must be true or false") });
});

test("commands and the daemon that write at once lose nothing", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const models = ["a", "b", "c", "d", "e", "f"];
  await Promise.all(
    models.flatMap((model) => [
      sandbox.json("config", "set", `prices.${model}.1.fast`, "2"),
      sandbox.post("/v1/config", { key: `prices.${model}.2`, value: { fast: 3 } }),
    ]),
  );
  expect(Object.keys((await sandbox.json("config")).config.prices)).toHaveLength(2 * models.length);
});

test("the route applies a change before it replies, and refuses a wrong one", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const key = "alerts.quietHours";
  const value = { from: "22:00", to: "07:30" };
  expect((await sandbox.post("/v1/config", { key, value })).config.alerts.quietHours).toEqual(value);
  expect((await sandbox.post("/v1/config", { key, value: null })).config.alerts.quietHours).toBeNull();
  expect((await sandbox.post("/v1/config", { key, unset: true })).problems).toEqual([]);
  for (const body of [{}, { key }, { key, value: 5 }, { key: "nope", value: 1 }, { key, value, unset: true }])
    expect((await sandbox.post("/v1/config", body)).status).toBe(400);
});
