// Codex runs all its sessions in one shared server, and each terminal is only a client of that. These functions find
// the client that shows a session, by reading the clients' screens.
import { agentNamed } from "../agents";
import type { Server } from "../agents/agent";
import { squeezed } from "../agents/shared/dialogs";
import { ownId } from "../core/model/session";
import { screenLines } from "../core/screen";
import type { SessionRecord } from "../core/state/record";
import type { ProcessId } from "../core/state/signal";
import type { Ledger } from "../store/ledger";
import { identify } from "../system/processes";
import type { Machine } from "../terminals/terminal";
import { type ActionContext, paneOf } from "./context";
import { whyUnwatched } from "./focus";

/** A terminal needs this long to draw the prompt that was just sent. */
const DRAW_MS = 300;
const PROMPT_START_LENGTH = 60;

/**
 * Finds the terminal of a session that runs in a shared server. Among several, it is the only one
 * that shows the session's prompt. Where that does not settle it, there is none rather than a guess.
 */
export async function findClient({ ledger, machine }: ActionContext, session: SessionRecord): Promise<void> {
  const server = agentNamed(session.agent)?.server;
  if (!server || !session.details.shared) return;
  const { all, likely } = await server.clientsOf(ownId(session), session.details, machine.processes);
  const promptStart = promptStartOf(session);
  const isInDoubt = all.length > 1 || likely === null || holdersOf(ledger, session, likely).length > 0;
  let found = session.details.client?.pid ?? likely;
  let showing: number[] = [];
  if (promptStart && all.length > 0 && isInDoubt) {
    await Bun.sleep(DRAW_MS);
    const screens = await Promise.all(all.map((pid) => screenOf(machine, session, pid)));
    const answers = screens.map((lines) => lines && showsPrompt(server, lines, promptStart));
    showing = all.filter((_, index) => answers[index]);
    const current = session.details.client?.pid ?? likely;
    if (showing.length === 1 && !answers.includes(null)) found = showing[0] ?? null;
    else found = current !== null && (showing.length === 0 || showing.includes(current)) ? current : null;
  }
  if (found === (session.details.client?.pid ?? null)) return;

  // Only a later claim wins, so two sessions cannot take one terminal from each other in turn.
  const isShown = found !== null && showing.includes(found);
  const claimedAt = isShown ? lastActive(server, session) : server.createdAt(ownId(session));
  const holders = found === null ? [] : holdersOf(ledger, session, found);
  if (holders.some((holder) => lastActive(server, holder) >= claimedAt)) found = null;
  // A terminal shows one session, so any other that had it has been left.
  else for (const holder of holders) setClient(ledger, holder, null);
  setClient(ledger, session, found === null ? null : await identify(machine.processes, found, Date.now()));
}

/**
 * Returns the session after a look at what each terminal shows now, since nothing tells when the user turns to another
 * conversation. `isHidden` means that every terminal is seen to show another.
 */
export async function lookAtClients(
  ledger: Ledger,
  machine: Machine,
  session: SessionRecord,
): Promise<{ session: SessionRecord; isHidden: boolean }> {
  const server = agentNamed(session.agent)?.server;
  const others = ledger.live().filter(({ id, details }) => details.shared && id !== session.id);
  if (!server || !session.details.shared || session.state === "ended" || others.length === 0)
    return { session, isHidden: false };
  const { all } = await server.clientsOf(ownId(session), session.details, machine.processes);
  const screens = await Promise.all(all.map((pid) => screenOf(machine, session, pid)));
  const showing = (shown: SessionRecord): number[] => {
    const promptStart = promptStartOf(shown);
    return all.filter((_, index) => showsPrompt(server, screens[index] ?? [], promptStart));
  };
  const own = showing(session);
  const elsewhere = others.flatMap(showing);
  const only = own.length === 1 ? own[0] : undefined;
  const holders = only === undefined ? [] : holdersOf(ledger, session, only);
  const held = session.details.client?.pid;
  if (only !== undefined && !holders.some((holder) => showing(holder).includes(only))) {
    for (const holder of holders) setClient(ledger, holder, null);
    if (held !== only) setClient(ledger, session, await identify(machine.processes, only, Date.now()));
  } else if (held !== undefined && !own.includes(held) && elsewhere.includes(held)) setClient(ledger, session, null);
  const isHidden = own.length === 0 && all.every((pid) => elsewhere.includes(pid));
  return { session: ledger.get(session.id) ?? session, isHidden };
}

/** Like `whyUnwatched`, but it also notices a terminal that is in front and shows another conversation. */
export async function whyOutOfSight(ledger: Ledger, machine: Machine, session: SessionRecord): Promise<string | null> {
  const why = await whyUnwatched(machine, session);
  if (why || !session.details.shared) return why;
  const { client } = (await lookAtClients(ledger, machine, session)).session.details;
  return client?.pid === session.details.client?.pid ? null : "its terminal shows another conversation";
}

/** Returns the lines of a client's screen, or null if they cannot be read. */
async function screenOf(machine: Machine, session: SessionRecord, pid: number): Promise<string[] | null> {
  const client = await identify(machine.processes, pid, Date.now());
  const { read } = await paneOf(machine, { ...session, details: { ...session.details, client } });
  const screen = await read?.().catch(() => null);
  return typeof screen === "string" ? screenLines(screen) : null;
}

/** Returns the start of the last prompt. A prompt from before a resume is only in the transcript. */
function promptStartOf(session: SessionRecord): string {
  const stored = (): string | undefined =>
    agentNamed(session.agent)
      ?.conversation?.(ownId(session), session.details)
      .entries.findLast(({ role }) => role === "user")?.text;
  return squeezed(session.turn?.prompt ?? stored() ?? "").slice(0, PROMPT_START_LENGTH);
}

function holdersOf(ledger: Ledger, { id }: SessionRecord, pid: number): SessionRecord[] {
  return ledger.live().filter((other) => other.id !== id && other.details.client?.pid === pid);
}

function lastActive(server: Server, session: SessionRecord): number {
  return Math.max(server.createdAt(ownId(session)), session.turn?.startedAt ?? 0);
}

/** A prompt stands behind a mark at the start of a line, which tells it from the same words in a reply. */
function showsPrompt({ promptLine }: Server, lines: string[], promptStart: string): boolean {
  const startsAt = (index: number): boolean => squeezed(lines.slice(index).join("")).startsWith(promptStart, 1);
  return promptStart !== "" && lines.some((line, index) => promptLine.test(line) && startsAt(index));
}

function setClient(ledger: Ledger, { id, details }: SessionRecord, client: ProcessId | null): void {
  if (client || details.client) ledger.describe(id, { client }, "process");
}
