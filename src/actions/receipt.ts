// Finds out whether a reply reached the model. Beckon's hook hears of a prompt while another tool's hook may still
// refuse it, so the transcript has the last word.
import { statSync } from "node:fs";
import { agentNamed } from "../agents";
import type { Receipt } from "../agents/agent";
import type { Sent } from "../core/model/replies";
import type { SessionRecord } from "../core/state/record";
import type { Signal } from "../core/state/signal";
import { clip } from "../core/text";
import type { Ledger } from "../store/ledger";
import { Failure } from "../system/errors";
import { jsonOrNull } from "../system/json";

const POLL_MS = 50;
const UNHEARD_MS = 2_000;
const HEARD_MS = 6_000;
/** Other tools' hooks may take this long to decide. */
const DECIDED_MS = 15_000;
/** An agent that has no transcript this long after a prompt keeps none. */
const FIRST_ROW_MS = 2_000;
const MOST_BYTES = 8_000_000;

export interface Handover {
  /** Hands the reply to the agent. It resolves to true if the agent has confirmed the reply by itself. */
  give(): Promise<unknown>;
  /** This is called once, if the agent has said nothing of the reply for a while. */
  whenUnheard?(): Promise<unknown>;
  /** Whether the agent has refused the reply, by what its screen shows. */
  cameBack?(): Promise<boolean>;
}

/** Gives a reply, and waits until the model has it, or has it in its queue. */
export async function handOver(
  ledger: Ledger,
  session: SessionRecord,
  text: string,
  { give, whenUnheard, cameBack }: Handover,
): Promise<Sent["delivery"]> {
  const { id, turn, details } = session;
  const delivery = turn && !turn.end ? "queued" : "delivered";
  const receiptIn = agentNamed(session.agent)?.receiptIn;
  // Agents wrap long pastes and expand tabs, and only the start of a prompt is kept.
  const [opening = ""] = text.split(/\s/, 1);
  const isReply = (prompt: string): boolean => prompt.includes(opening.slice(0, 40));
  const since = Date.now() - 50;
  const known = { path: details.transcript, size: sizeOf(details.transcript) ?? 0 };
  const seen = { heardAt: 0, atWork: false };

  using cleanup = new DisposableStack();
  cleanup.defer(
    ledger.onEvidence((about, signals) => {
      if (about !== id) return;
      for (const signal of signals.filter(({ at }) => at >= since)) {
        if (signal.kind === "turn-started" && signal.prompt && isReply(signal.prompt)) seen.heardAt ||= Date.now();
        else if (seen.heardAt && delivery === "delivered") seen.atWork ||= isModelsWork(signal);
      }
    }),
  );
  if ((await give()) === true) return delivery;

  const givenAt = Date.now();
  let unheard = whenUnheard;
  const deadline = (): number => (seen.heardAt ? seen.heardAt + DECIDED_MS : givenAt + HEARD_MS);
  for (; Date.now() < deadline(); await Bun.sleep(POLL_MS)) {
    const path = ledger.get(id)?.details.transcript;
    const records = receiptIn ? await recordsFrom(path, path === known.path ? known.size : 0, since) : null;
    const receipt: Receipt | null = (records && receiptIn?.(records, isReply)) ?? null;
    if (receipt && typeof receipt === "object") throw refusal(receipt.refused);
    // Callers go on to read the session, which should know of the new turn by then.
    const isKnown = seen.heardAt > 0 || Date.now() > givenAt + FIRST_ROW_MS;
    if (isKnown && (receipt === "taken" || (receipt === "queued" && delivery === "queued"))) return delivery;
    if (!seen.heardAt && unheard && !receipt && Date.now() > givenAt + UNHEARD_MS) {
      await unheard();
      unheard = undefined;
    }
    if (!seen.heardAt) continue;
    if (!receiptIn || seen.atWork) return delivery;
    if (await cameBack?.()) throw refusal("");
    if (!records && Date.now() > seen.heardAt + FIRST_ROW_MS) return delivery;
  }
  throw new Failure("unconfirmed", "The agent has not confirmed the reply. Look at the session before you resend it.");
}

function isModelsWork(signal: Signal): boolean {
  if (signal.subagent) return false;
  return signal.kind === "call-announced" || (signal.kind === "turn-ended" && Boolean(signal.text));
}

function refusal(reason: string): Failure {
  const said = reason.trim() && ` It said: ${clip(reason.trim(), 300)}`;
  return new Failure("refused", `One of the agent's hooks refused the reply, so the model did not get it.${said}`);
}

function sizeOf(path: string | undefined): number | null {
  const stats = path ? statSync(path, { throwIfNoEntry: false }) : undefined;
  return stats?.isFile() ? stats.size : null;
}

/** Returns the transcript's records after `offset`, or null if there is no transcript. */
async function recordsFrom(path: string | undefined, offset: number, since: number): Promise<unknown[] | null> {
  const size = sizeOf(path);
  if (!path || size === null) return null;
  const start = size < offset ? 0 : offset;
  // With no known offset, the reply is near the end.
  const from = start > 0 ? start : Math.max(0, size - MOST_BYTES);
  const text = await Bun.file(path)
    .slice(from, Math.min(size, from + MOST_BYTES))
    .text();
  // Rows are written late, and a transcript that has only now been named may hold earlier turns.
  const isOld = (record: unknown): boolean => Date.parse(Object(record).timestamp) < since;
  return text
    .split("\n")
    .map(jsonOrNull)
    .filter((record) => record !== null && !isOld(record));
}
