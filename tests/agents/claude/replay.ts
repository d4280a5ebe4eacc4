import { appendFileSync, mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { claude } from "../../../src/agents/claude";
import { Alerter } from "../../../src/alerts/alerter";
import { openDatabase } from "../../../src/store/database";
import { Ledger } from "../../../src/store/ledger";
import { TranscriptCursors } from "../../../src/store/transcript-cursors";
import { withDefaults } from "../../../src/system/config";
import { TICK_MS } from "../../../src/system/ticker";
import { Deadlines } from "../../../src/watch/deadlines";
import { hookEventReader } from "../../../src/watch/hook-events";
import { Reaper } from "../../../src/watch/reaper";
import { RegistryWatcher } from "../../../src/watch/registry";
import { Responders } from "../../../src/watch/responders";
import { Tailer } from "../../../src/watch/tailer";
import { fakeClock } from "../../harness/clock";
import { FakeBanners, FakeProcesses } from "../../harness/fakes";
import { scratchFolder } from "../../harness/sandbox";
import { RECORDED_HOME, slug } from "./recorder";

function readRecording(name, home) {
  const text = readFileSync(join(import.meta.dir, `../../recordings/claude/${name}.jsonl`), "utf8");
  const [{ startedAt }, ...entries] = text
    .replaceAll(slug(RECORDED_HOME), slug(home))
    .replaceAll(RECORDED_HOME, home)
    .trim()
    .split("\n")
    .map(JSON.parse);
  return { startedAt, entries };
}

/**
 * Plays a recording through the daemon's own code, on real files but a fake clock, `without` one
 * source if asked. `observe` sees each entry just before it is played.
 */
export async function replay(name, without, observe) {
  using home = scratchFolder();
  const { startedAt, entries } = readRecording(name, home.path);
  using clock = fakeClock(startedAt);
  using parts = new DisposableStack();
  const database = parts.adopt(openDatabase(":memory:"), (open) => open.close());
  const ledger = new Ledger(database);
  const processes = new FakeProcesses();
  const banners = new FakeBanners();
  const running = (part) => parts.adopt(part, () => part.stop());
  const settings = () => withDefaults({}).alerts;
  running(new Alerter({ ledger, banners, settings, startedAt, whyUnwatched: async () => "hidden" }));
  const reaper = new Reaper(ledger, processes);
  parts.adopt(
    setInterval(() => reaper.check(), TICK_MS),
    clearInterval,
  );
  await running(new Deadlines(ledger, async () => {})).start();
  const registry = running(new RegistryWatcher(ledger, processes, claude, join(home.path, ".claude")));
  const responders = new Responders(ledger);
  const tailer = running(new Tailer(ledger, new TranscriptCursors(database), responders, home.path));
  await tailer.start();

  const readHook = hookEventReader({ ledger, processes, responders, heldFolder: home.path });
  const started = new Set();
  function start(pid, fields) {
    if (!started.has(pid)) processes.add(pid, { startedAt: Date.now(), ...fields });
    started.add(pid);
  }
  function fileFor(entry) {
    mkdirSync(dirname(join(home.path, entry.file)), { recursive: true });
    return join(home.path, entry.file);
  }

  const players = {
    async hook({ pid, entrypoint, payload }) {
      start(pid);
      const event = { agent: "claude", pid, variables: { CLAUDE_CODE_ENTRYPOINT: entrypoint }, payload };
      await (await readHook(event, Date.now()))(() => {});
    },
    registry(change) {
      const file = fileFor(change);
      if (change.entry) {
        start(change.entry.pid);
        writeFileSync(file, JSON.stringify(change.entry));
        utimesSync(file, new Date(), new Date());
      } else rmSync(file);
    },
    transcript: (change) =>
      appendFileSync(fileFor(change), change.rows.map((row) => `${JSON.stringify(row)}\n`).join("")),
    child: ({ pid, parent, command }) => start(pid, { parent, command }),
    exit: ({ pid }) => processes.kill(pid),
  };

  const checks = entries
    .filter(({ kind }) => kind === "truth")
    .map((truth) => ({ t: truth.t + (truth.limitMs ?? 1_000), kind: "due", truth }));
  for (const entry of [...entries, ...checks].sort((a, b) => a.t - b.t)) {
    await clock.advance(startedAt + entry.t - Date.now());
    observe(entry, ledger, banners);
    if (entry.kind !== { hooks: "hook", registry: "registry" }[without]) await players[entry.kind]?.(entry);
    await tailer.sweep();
    await registry.sweep();
  }
}
