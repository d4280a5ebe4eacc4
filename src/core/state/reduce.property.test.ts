import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { SEED } from "../../../tests/harness/seed";
import { call } from "../../../tests/harness/signals";
import { decide } from "./alerts";
import { newSession } from "./record";
import { deadlineOf, reduce } from "./reduce";
import { shownRequest } from "./shown-request";

// A run is generated as what really happened. Each source then tells its part, late and more than once.

const Call = fc.record({
  command: fc.constantFrom("npm test", "git push"),
  fate: fc.constantFrom("allowed", "approved", "refused", "answered"),
});
const Turn = fc.record({
  calls: fc.array(Call, { maxLength: 3 }),
  outcome: fc.constantFrom("done", "error", "interrupted"),
});
const Run = fc.record({
  turns: fc.array(Turn, { minLength: 1, maxLength: 4 }),
  registry: fc.boolean(),
  lags: fc.array(fc.oneof(fc.nat(300), fc.nat(9_000)), { minLength: 1, maxLength: 60, size: "max" }),
  echoes: fc.array(fc.option(fc.nat(30_000), { freq: 2 }), { minLength: 1, maxLength: 60, size: "max" }),
});

/** The signals of a run, each with the number of the wait that it reports or settles. */
function signalsOf({ turns, registry }) {
  const signals = [];
  let at = 1_000_000;
  let waits = 0;
  turns.forEach(({ calls, outcome }, number) => {
    const say = (source, kind, fields, gap = 20) => {
      at += gap;
      if (source !== "registry" || registry) signals.push({ source, kind, at, ...fields });
    };
    const hook = (kind, fields, gap) => say("hook", kind, { turn: `t${number}`, ...fields }, gap);
    const status = (status, gap) => say("registry", "status", { status }, gap);
    say("transcript", "turn-started", { turn: `t${number}`, prompt: "Go" }, 3_000);
    hook("turn-started", { prompt: "Go" });
    status("busy");
    calls.forEach(({ command, fate }, index) => {
      const id = `c${number}.${index}`;
      const made = call(
        id,
        command,
        fate === "answered" ? { tool: "Ask", key: `?${command}`, kind: "question", alwaysAsks: true } : {},
      );
      say("transcript", "call-announced", { call: made }, 500);
      hook("call-announced", { call: made });
      if (fate !== "allowed") {
        waits += 1;
        hook("asked", { call: { ...made, id: null } });
        status(made.kind);
        hook("reminded", { of: "approval" }, 6_000);
        at += 1_000;
        if (fate === "approved") say("transcript", "call-started", { id });
        status("busy");
      }
      if (fate !== "refused") hook("call-finished", { id, key: made.key });
      say("transcript", "call-finished", { id, turn: `t${number}` });
    });
    if (outcome !== "interrupted") {
      waits += 1;
      hook("turn-ended", { outcome }, 500);
    }
    say("transcript", "turn-ended", { outcome });
    status("idle");
  });
  return { signals, waits };
}

/** Each source keeps its own order, but may fall far behind the others. Any signal may come again later. */
function deliveries(signals, { lags, echoes }) {
  const last = {};
  return signals
    .flatMap((signal, index) => {
      const arrives = Math.max(last[signal.source] ?? 0, signal.at + lags[index % lags.length]);
      last[signal.source] = arrives;
      const echo = echoes[index % echoes.length];
      return [{ signal, arrives }, ...(echo === null ? [] : [{ signal, arrives: arrives + echo, echo: true }])];
    })
    .sort((a, b) => a.arrives - b.arrives);
}

/** The call that is being asked about, unless Beckon is only guessing which it is. */
function confirmedCall(session) {
  const call = shownRequest(session)?.call;
  return call?.request ? call.id : undefined;
}

/** Announces every wait at once, which is stricter than the daemon: it gives flickers no time to pass. */
function play(delivered, observe = () => {}) {
  let session = newSession("agent:1", 0);
  const raised = [];
  function apply(signal, echo) {
    const before = session;
    session = reduce(before, signal);
    observe(before, session, echo);
    for (const { kind, wait } of decide(before, session, { startedAt: 0 })) {
      if (kind !== "raise") continue;
      raised.push({ wait, state: session.state, call: confirmedCall(session), turn: session.turn?.id });
      session = reduce(session, { kind: "announced", wait, verdict: "", source: "daemon", at: signal.at });
    }
  }
  function tickUntil(now) {
    for (let due = deadlineOf(session); due !== null && due <= now; due = deadlineOf(session)) {
      apply({ kind: "tick", source: "daemon", at: due });
    }
  }
  for (const { signal, arrives, echo } of delivered) {
    tickUntil(arrives);
    apply(signal, echo);
  }
  tickUntil(Infinity);
  return { session, raised };
}

function holds(check) {
  fc.assert(
    fc.property(Run, (run) => void check(run, signalsOf(run))),
    { seed: SEED, numRuns: 1_500 },
  );
}

test("in order, every wait raises exactly one alert", () => {
  holds((_run, { signals, waits }) => {
    expect(play(signals.map((signal) => ({ signal, arrives: signal.at }))).raised).toHaveLength(waits);
  });
});

test("however late and repeated, a settled request never reopens", () => {
  holds((run, { signals }) => {
    const settled = new Set();
    play(deliveries(signals, run), (before, after) => {
      const [was, is] = [shownRequest(before)?.request.id, shownRequest(after)?.request.id];
      if (was && was !== is) settled.add(was);
      expect(settled).not.toContain(is);
    });
  });
});

test("however late and repeated, no wait is announced twice", () => {
  holds((run, { signals, waits }) => {
    const { raised } = play(deliveries(signals, run));
    const subjects = raised.map(({ state, call, turn, wait }) =>
      state === "done" || state === "error" ? turn : (call ?? wait),
    );
    expect(subjects).toEqual([...new Set(subjects)]);
    expect(raised.length).toBeLessThanOrEqual(waits);
  });
});

test("a repeated signal changes neither the state nor the wait", () => {
  holds((run, { signals }) => {
    play(deliveries(signals, run), (before, after, echo) => {
      if (echo) expect([after.state, after.wait]).toEqual([before.state, before.wait]);
    });
  });
});

test("once every source has caught up, the state is the true one", () => {
  holds((run, { signals }) => {
    const { outcome } = run.turns.at(-1);
    expect(play(deliveries(signals, run)).session.state).toBe(outcome === "interrupted" ? "idle" : outcome);
  });
});
