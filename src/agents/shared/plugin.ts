// The daemon's side of the plugins in `hooks/`: it installs them, reads their events and sends them commands.
import { text as readAll } from "node:stream/consumers";
import type * as v from "valibot";
import type { Answer } from "../../core/model/answer";
import type { Details } from "../../core/state/signal";
import { Failure } from "../../system/errors";
import { type HookEvent, TERMINAL_VARIABLES } from "../../system/hook";
import type { HookContext, ReplyTransport, Report } from "../agent";
import { OWN_MARK, type OwnFile } from "../setup/own-file";
import { editOfUnified } from "./diffs";
import { type AdapterFact, callOf, parsePayload, prompted, questionCall, said, stamped, summaryOf } from "./facts";
import { PluginEventSchema } from "./plugin-event";
import { promptIn, typed } from "./words";

type PluginEvent = v.InferOutput<typeof PluginEventSchema>;

export type PluginCommand = { session: string } & (
  | { do: "answer"; id: string; answer: Answer }
  | { do: "send"; text: string }
  | { do: "interrupt" }
);

const REPLY_MS = 20_000;

/** A plugin stands alone, so that its agent starts as well when Beckon's folder is gone. */
export function pluginFile(file: string, agent: string, bundle: string): OwnFile {
  return {
    file,
    content: ({ home }) =>
      `// ${OWN_MARK}\nconst BECKON = ${JSON.stringify({ home, agent, variables: TERMINAL_VARIABLES })};\n${bundle}`,
  };
}

/** Sends one line and reads one back. The plugin replies `ok`, `gone` for a request that is over, or why it failed. */
async function command(socketPath: string, message: PluginCommand): Promise<true> {
  // A busy agent may still carry out what it has been sent.
  const late = new Failure("unconfirmed", "The agent has not answered yet. Look at the session before you try again.");
  // `node:net` loads only now, because it would cost the idle daemon memory.
  const { connect } = process.getBuiltinModule("node:net");
  const socket = connect(socketPath).setTimeout(REPLY_MS, () => socket.destroy(late));
  socket.write(`${JSON.stringify(message)}\n`);
  const reply = await readAll(socket).catch((error) => {
    throw error === late ? late : new Failure("unable", "Beckon's plugin does not answer.");
  });
  if (reply === "ok") return true;
  throw reply === "gone"
    ? new Failure("settled", "It was answered in the terminal first.")
    : new Failure("unable", `${reply}.`);
}

export function pluginTransport(session: string, { channel }: Details): ReplyTransport | undefined {
  if (!channel) return undefined;
  return {
    // A plugin is not told whether its agent took the prompt, so the prompt's own event is the receipt.
    async send(text) {
      await command(channel, { session, do: "send", text });
    },
    interrupt: () => command(channel, { session, do: "interrupt" }),
  };
}

export function readPluginEvent({ payload }: HookEvent, { at }: HookContext, wordsIn = typed): Report {
  const event = parsePayload(PluginEventSchema, payload);
  if (event.event === "prompt") event.text = promptIn(wordsIn(event.text));
  const { session, subagent, cwd, title, model, store, configFolder, channel, headless } = event;
  const described: AdapterFact = {
    kind: "described",
    details: { cwd, title, model, store, configFolder, channel, headless },
  };
  return { session, signals: stamped([described, ...factsOf(event)], { source: "hook", at, subagent }) };
}

function factsOf(event: PluginEvent): AdapterFact[] {
  switch (event.event) {
    case "opened":
      return [{ kind: "opened", replaces: event.replaces }];
    case "described":
      return [];
    case "prompt":
      return [prompted(event.text)];
    case "call":
      return [{ kind: "call-announced", call: callOf(event.id, event.tool, summaryOf(event.input)) }];
    case "asked":
      return [asked(event)];
    case "finished":
      return [{ kind: "call-finished", id: event.id }];
    case "ended":
      return [{ kind: "turn-ended", outcome: event.outcome, text: said(event.text) }];
    case "subagent": {
      const id = event.subagent ?? "";
      return [event.running ? { kind: "subagent-started", id, background: false } : { kind: "subagent-stopped", id }];
    }
    case "exited":
      return [{ kind: "exited", pid: null, reason: "it was closed" }];
  }
}

function asked(event: Extract<PluginEvent, { event: "asked" }>): AdapterFact {
  const { session, channel, id, tool, summary, subject, notes, always, carriesReason, deniesAll } = event;
  const complete = subject?.kind === "command" && notes.length === 0;
  const call =
    subject?.kind === "questions" ? questionCall(id, subject.questions) : callOf(id, tool, summary, { complete });
  if (!subject || !channel) return { kind: "asked", call };
  const shown = subject.kind === "edit" ? editOfUnified(subject.path, subject.diff) : subject;
  return {
    kind: "asked",
    call,
    responder: {
      carriesReason,
      deniesAll,
      detail: () => ({ subject: shown, notes, always }),
      deliver: (answer) => command(channel, { session, do: "answer", id, answer }),
    },
  };
}
