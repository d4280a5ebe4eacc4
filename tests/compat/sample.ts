import { TlsClient } from "../harness/device";
import { withInbox } from "../harness/inbox";
import { counted, meta, reply, said, turn } from "../harness/transcript-rows";
import { until } from "../harness/wait";

/** Commands that between them show all that is stored. */
export const READS = [
  ["devices"],
  ["channels"],
  ["hosts"],
  ["mute"],
  ["queue", "a"],
  ["usage", "session"],
  ["usage", "blocks"],
  ["limits"],
  ["history"],
  ["search", "walrus"],
  ["show", "a"],
  ["review", "a"],
  ["projects"],
];

/** What changes as time passes, or with the machine. */
const PASSING =
  /^(heldFor|status|problem|lastSeenAt|lastActive|lastSession|version|since|workingSeconds|waitingSeconds)$/;

export async function storedIn(sandbox) {
  const stored = {};
  for (const args of READS) stored[args.join(" ")] = await sandbox.json(...args);
  const { title, pinned, group, muted, queued, cwd } = (await sandbox.sessions()).find(({ id }) => id === "claude:a");
  const [first, second] = await sandbox.events();
  const all = { ...stored, session: { title, pinned, group, muted, queued, cwd }, events: [first, second] };
  return JSON.parse(JSON.stringify(all, (key, value) => (PASSING.test(key) ? undefined : value)));
}

/** Uses each thing that Beckon stores. Gives the paired device's token. */
export async function fill(home) {
  home.configure(
    '// Mine\n{ "prices": { "own-model": { "input": 1, "output": 2 } }, "channels": { "delay": 3600 }, "alerts": { "approval": { "enabled": false } } }\n',
  );
  const rate_limits = { primary: { used_percent: 5, window_minutes: 300 } };
  home.claude(
    "a",
    said("Find the walrus"),
    reply("m", 70, { model: "own-model", content: [{ type: "text", text: "Found it." }] }),
  );
  home.codex("b", meta("b"), turn("t", "own-model"), counted(5, 5, 1, { rate_limits }));
  const agent = Object.assign(withInbox(home, "a"), { cwd: "/code/shop", transcript: undefined });
  await agent.ask();
  await agent.reaches("approval");
  await agent.prompt();
  await agent.reaches("working");
  await home.json("notify", "--agent", "job", "--session", "b", "--state", "working");
  for (const args of [
    ["rename", "a", "Login"],
    ["pin", "a"],
    ["group", "a", "Release"],
    ["mute", "a"],
    ["projects", "pin", "/"],
    ["channels", "add", "ntfy", "http://127.0.0.1:9/topic"],
  ])
    await home.json(...args);
  await home.json("queue", "a", "Then the docs");
  await until("its cost", async () => (await agent.session()).spend);
  return (await TlsClient.paired(home)).token;
}
