import { expect, test } from "bun:test";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { AGENTS } from "../../src/agents";
import { Thread } from "../../src/agents/codex/thread";
import { filesEditedBy } from "../../src/agents/edits";
import { patchSubject } from "../../src/agents/shared/call-subjects";
import { unifiedHunks } from "../../src/agents/shared/diffs";
import { parseDuration } from "../../src/cli/duration";
import { statusLine } from "../../src/cli/status-line";
import { requestText } from "../../src/core/display/request-text";
import { resolvePath } from "../../src/core/folders";
import { pasteable } from "../../src/core/keyboard";
import { choicesFor } from "../../src/core/model/choices";
import { screenLines } from "../../src/core/screen";
import { present } from "../../src/core/state/present";
import { newSession } from "../../src/core/state/record";
import { reduce } from "../../src/core/state/reduce";
import { oneLine, reveal, withoutControls } from "../../src/core/text";
import { rangeOf } from "../../src/history/filters";
import { readSlice } from "../../src/history/reader";
import { parseRelayMessage } from "../../src/hosts/protocol";
import { readConfig } from "../../src/system/config-file";
import { parseSpoolFile } from "../../src/system/hook";
import { parseHotkey } from "../../src/system/hotkey";
import { jsonOrNull } from "../../src/system/json";
import { recordsBackwards } from "../../src/system/jsonl-backwards";
import { parseRows } from "../../src/system/processes-ps";
import { spoolText } from "../harness/fakes";
import { ROOT, scratchFolder } from "../harness/sandbox";
import { SEED } from "../harness/seed";
import { counted, meta, reply, turn } from "../harness/transcript-rows";

const holds = (arbitrary, check, numRuns = 400) => fc.assert(fc.property(arbitrary, check), { seed: SEED, numRuns });
const PIECES = [
  ..."\0\x1b\x9b\n\r\t\"'`*_[](){}<>|\\/#-+:,.@~ 019adhms",
  "\u202e",
  "\ud800",
  "🎉",
  "```",
  "──────────",
  "❯ ",
  "›",
  "\x1b[2m",
  "\x1b]0;",
  "ctrl+",
  "2026-",
  "*** Add File: ",
];
const text = fc.oneof(
  fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 60, size: "max" }),
  fc.string({ unit: "binary" }),
);

/** A refusal is a message for a person. Any other error is a crash. */
function refusesCleanly(parse) {
  try {
    return parse();
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError || error instanceof SyntaxError) throw error;
    return null;
  }
}

/** Gives real values with some of their parts replaced by anything at all. */
function mutated(samples) {
  const change = fc.tuple(
    fc.array(fc.nat(), { minLength: 1, maxLength: 5 }),
    fc.oneof(fc.jsonValue({ maxDepth: 2 }), text, fc.constantFrom(1e300, -1, null)),
  );
  return fc.tuple(fc.constantFrom(...samples), fc.array(change, { maxLength: 3 })).map(([sample, changes]) => {
    const replace = (value, [step, ...steps], part) => {
      const keys = step !== undefined && typeof value === "object" && value ? Object.keys(value) : [];
      const key = keys[step % keys.length];
      return keys.length === 0
        ? part
        : Object.assign(structuredClone(value), { [key]: replace(value[key], steps, part) });
    };
    return changes.reduce((value, [steps, part]) => replace(value, steps, part), sample);
  });
}

/** Gives a real text with a few characters replaced. */
const spliced = (sample) =>
  fc
    .tuple(fc.nat(sample.length), fc.nat(9), text)
    .map(([at, cut, part]) => sample.slice(0, at) + part + sample.slice(at + cut));

/** Gives one object of each shape in an agent's recordings, such as hook payloads and transcript rows. */
function recorded(name) {
  const folder = join(ROOT, "tests/recordings");
  const found = new Map();
  const visit = (value) => {
    if (typeof value === "string" && value.startsWith("{"))
      for (const line of value.split("\n")) visit(jsonOrNull(line));
    if (typeof value !== "object" || !value) return;
    if (!Array.isArray(value))
      found.set(`${Object.keys(value)}${value.type}${value.hook_event_name}${value.payload?.type}`, value);
    Object.values(value).forEach(visit);
  };
  const files = readdirSync(folder, { recursive: true }).filter(
    (file) => file.endsWith(".jsonl") && (file.startsWith(name) || /kiro|cursor/.test(name)),
  );
  for (const file of files) visit(readFileSync(join(folder, file), "utf8"));
  return [...found.values()];
}

test.each(AGENTS.map((agent) => [agent.name, agent]))(
  "%s: no event or transcript row crashes its readers or the reducer",
  async (name, agent) => {
    using folder = scratchFolder();
    // A history source reads either lines of JSON or a database whose rows hold JSON.
    const inLines = agent.history?.needles.length > 0;
    const samples = [
      ...recorded(name),
      reply("m", { input_tokens: 1 }),
      meta("a"),
      turn("t"),
      counted(1, 1, 1, { rate_limits: { primary: { used_percent: 1, window_minutes: 300, resets_at: 5 } } }),
    ];
    await holds(
      fc.array(mutated(samples), { minLength: 1, maxLength: 8 }),
      (values) => {
        let session = newSession(`${name}:a`, 0);
        for (const value of values) {
          const variables = { EVENT: value?.hook_event_name ?? "status" };
          const report = refusesCleanly(() =>
            agent.readHook(
              { agent: name, pid: 1, variables: typeof variables.EVENT === "string" ? variables : {}, payload: value },
              { at: 1e12 },
            ),
          );
          for (const { responder, ...signal } of [
            ...(report?.signals ?? []),
            ...(agent.readTranscript?.(value, 1e12) ?? []),
          ]) {
            responder?.detail();
            responder?.isOn?.(JSON.stringify(value).split(","));
            session = reduce(session, signal);
          }
          const record = inLines ? value : { id: "part", role: "user", time: 1e12, data: JSON.stringify(value) };
          for (const entry of agent.history?.entriesOf(record) ?? []) expect(entry.text).toBeString();
        }
        expect(present(session, { sessions: [], projects: [] }).title).toBeString();
        const path = join(folder.path, "session.jsonl");
        writeFileSync(path, values.map((value) => JSON.stringify(value)).join("\n"));
        for (const { images = [] } of agent.conversation?.("a", inLines ? { transcript: path, store: path } : {})
          .entries ?? [])
          for (const id of images) agent.image("a", { transcript: path, store: path }, id);
        for (const pass of inLines ? ["usage", "text"] : []) {
          const { sessions, problem } = readSlice({ pass, file: { agent: name, path }, progress: null });
          expect(problem).toBeUndefined();
          for (const usage of sessions.flatMap(({ spent }) => spent)) {
            const { searches = 0, calls = 1 } = usage[10] ?? {};
            const amounts = [...usage.slice(3, 10), searches, calls];
            expect(amounts.every((amount) => Number.isSafeInteger(amount) && amount >= 0)).toBe(true);
          }
        }
      },
      250,
    );
  },
);

test.each(AGENTS.filter(({ typing }) => typing).map((agent) => [agent.name, agent]))(
  "%s: no screen crashes the reader of its draft",
  async (_name, agent) => {
    await holds(fc.array(text), (lines) => void agent.typing.draftOn(lines), 100);
  },
);

test.each(
  Object.entries({
    parseDuration,
    parseHotkey,
    parseRelayMessage,
    screenLines,
    rangeOf: (since) => rangeOf({ since }),
    filesEditedBy: (patch) => filesEditedBy(undefined, "apply_patch", patch).map((path) => resolvePath(path, "/")),
    unifiedHunks,
    patchSubject,
    choicesFor: (choice) => choicesFor([{ multiple: true, options: [{ label: "a" }, { label: "d,h" }] }], [choice]),
    statusLine: (format) => statusLine(format, []),
  }),
)("no text crashes %s", async (_name, parse) => {
  await holds(text, (given) => void refusesCleanly(() => parse(given)), 2_000);
});

test.each(Object.entries({ oneLine, reveal, withoutControls, pasteable }))(
  "%s lets no control character through",
  async (_name, clean) => {
    await holds(text, (given) => void expect(clean(given)).not.toMatch(/[^\P{Cc}\n\t]/u), 2_000);
  },
);

test("a damaged spool file is read or refused", async () => {
  const whole = spoolText(42, { session_id: "a" }, { TMUX: "x" });
  expect(parseSpoolFile(whole)).toMatchObject({ complete: true, event: { pid: 42, payload: { session_id: "a" } } });
  await holds(spliced(whole), (content) => void refusesCleanly(() => parseSpoolFile(content)));
});

test("a damaged settings file still gives usable settings", async () => {
  using folder = scratchFolder();
  const settings = {
    alerts: { quietHours: { from: "22:00", to: "7:30" } },
    prices: { m: { input: 1, output: 2 } },
    history: { exclude: ["~/a"] },
    remote: { url: "https://example.com" },
  };
  await holds(
    fc.oneof(
      spliced(JSON.stringify(settings)),
      mutated([settings]).map((value) => JSON.stringify(value)),
    ),
    (content) => {
      writeFileSync(join(folder.path, "config"), content);
      expect(readConfig(join(folder.path, "config")).config.history.exclude).toBeArray();
    },
  );
});

test("whatever a host sends is refused, or gives sessions that can be shown", async () => {
  const session = present(newSession("a:b", 1e12), { sessions: [], projects: [] });
  const feed = { time: session.since, cursor: 1, events: [], sessions: [{ session, detail: null }] };
  expect(parseRelayMessage(JSON.stringify({ feed })).feed.sessions).toMatchObject([{ session: { id: "a:b" } }]);
  let acceptedDespiteDamage = 0;
  await holds(mutated([{ feed }]), (line) => {
    for (const entry of refusesCleanly(() => parseRelayMessage(JSON.stringify(line)))?.feed?.sessions ?? []) {
      if (!Bun.deepEquals(line, { feed })) acceptedDespiteDamage += 1;
      const mirror = { ...entry, host: "h", reachable: true };
      expect(
        present(reduce(newSession("a:b", 0), { kind: "mirrored", mirror, at: 1e12 }), { sessions: [], projects: [] })
          .title,
      ).toBeString();
    }
  });
  expect(acceptedDespiteDamage).toBeGreaterThan(10);
});

test("whatever ps prints, each process has a pid and a start", async () => {
  const listing =
    "  501     1 S+   ttys003  Mon Mar  2 09:15:07 2026     /Applications/My App.app/Contents/MacOS/app\n";
  expect(parseRows(listing)).toMatchObject([
    { pid: 501, tty: "/dev/ttys003", startedAt: Date.UTC(2026, 2, 2, 9, 15, 7) },
  ]);
  await holds(
    spliced(listing.repeat(2)),
    (given) => {
      for (const { pid, parent, startedAt } of parseRows(given))
        expect([pid, parent, startedAt].every(Number.isFinite)).toBe(true);
    },
    2_000,
  );
});

test("a damaged transcript gives the same records backwards as line by line", async () => {
  using folder = scratchFolder();
  const path = join(folder.path, "session.jsonl");
  await holds(spliced('{"a":"é"}\n{"b":[1]}\r\n\n{"c":"🎉"}\n'), (content) => {
    writeFileSync(path, content);
    const backwards = Array.from(recordsBackwards(path), ({ record }) => record).filter((record) => record !== null);
    const lines = content.toWellFormed().split("\n");
    expect(backwards.reverse()).toEqual(
      lines.map((line) => jsonOrNull(line.trim())).filter((record) => record !== null),
    );
  });
});

test("no message from Codex's daemon crashes a thread or its responders", async () => {
  const about = { threadId: "t", itemId: "i" };
  const changes = [{ path: "/a", kind: { type: "update" }, diff: "@@ -1 +1 @@\n-a\n+b" }];
  const messages = Object.entries({
    "thread/status/changed": { status: { type: "active", activeFlags: ["waitingOnApproval"] } },
    "item/started": { item: { id: "i", changes } },
    "item/completed": { item: { id: "i", status: "declined" } },
    "serverRequest/resolved": { requestId: 0 },
    "item/fileChange/requestApproval": about,
    "item/commandExecution/requestApproval": {
      ...about,
      command: "/bin/sh -c 'ls'",
      proposedExecpolicyAmendment: ["ls"],
    },
    "item/tool/requestUserInput": { ...about, questions: [{ id: "q", question: "Which?", options: [{ label: "A" }] }] },
  }).map(([method, params]) => fc.tuple(fc.constant(method), mutated([params])));
  let responders = 0;
  await holds(fc.array(fc.oneof(...messages), { maxLength: 8 }), (sent) => {
    const thread = new Thread("t", { call: async () => {} });
    for (const [index, [method, params]] of sent.entries()) {
      for (const { responder } of thread.read(method, params, /\/request[A-Z]/.test(method) ? index : undefined)) {
        if (responder) expect(requestText(responder.detail())).toBeString();
        if (responder) responders += 1;
      }
    }
  });
  expect(responders).toBeGreaterThan(50);
});
