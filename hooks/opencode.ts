// Beckon's plugin for OpenCode. OpenCode's terminal listens on no port, so answers and replies come through here too.
import { homedir } from "node:os";
import { join } from "node:path";
import type { PluginCommand } from "../src/agents/shared/plugin";
import type { PluginHappening } from "../src/agents/shared/plugin-event";
import { openBridge, quietly } from "./bridge";

type Subject = NonNullable<Extract<PluginHappening, { event: "asked" }>["subject"]>;

/** The parts of OpenCode's events that are read. */
interface Properties {
  sessionID?: string;
  id: string;
  requestID: string;
  info: { id: string; parentID?: string; title: string };
  status: { type: string };
  part: { type: string; text?: string; callID: string; time?: { end?: number }; state?: { status: string } };
  error?: { name: string; data?: { message?: string } };
  reply: string;
  permission: string;
  patterns: string[];
  always: string[];
  metadata: { command?: string; filepath?: string; diff?: string };
  questions: {
    question: string;
    header?: string;
    multiple?: boolean;
    options: { label: string; description?: string }[];
  }[];
}

interface Client {
  /** The typed client has no call for answering a question. */
  _client: { post(request: { url: string; body: object }): Promise<{ response: Response }> };
}

interface Turn {
  busy: boolean;
  outcome: "done" | "interrupted" | "error";
  text?: string;
}

export const Beckon = async ({ client, directory }: { client: Client; directory: string }): Promise<object> => {
  const store = join(process.env.XDG_DATA_HOME || join(homedir(), ".local/share"), "opencode/opencode.db");
  const configFolder = join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "opencode");
  const headless = process.argv.includes("run");
  const turns = new Map<string, Turn>();
  const parents = new Map<string, string>();
  /** The slash command that the user typed, for each session whose next message is that command's template. */
  const commands = new Map<string, string>();
  const rootOf = (id: string): string => (parents.has(id) ? rootOf(parents.get(id) ?? "") : id);
  const bridge = openBridge(carryOut);

  function report(id: string, happening: PluginHappening, more: { title?: string; model?: string } = {}): void {
    const session = rootOf(id);
    if (turns.has(session))
      bridge.report(
        { session, subagent: id === session ? undefined : id, cwd: directory, store, configFolder, headless, ...more },
        happening,
      );
  }

  async function carryOut(command: PluginCommand): Promise<boolean> {
    const { response } = await client._client.post(requestFor(command));
    if (response.ok || response.status === 404) return response.ok;
    throw new Error(`OpenCode answered with ${response.status}`);
  }

  function leave(id: string): void {
    report(id, { event: "exited" });
    turns.delete(id);
  }

  function onPrompt(id: string, text: string, model: string | undefined): void {
    const command = commands.get(id);
    commands.delete(id);
    if (parents.has(id)) return;
    // The terminal shows one session at a time, so the others are reported as exited unless they are still working.
    for (const [other, { busy }] of turns) if (other !== id && !busy) leave(other);
    const known = turns.has(id);
    turns.set(id, { busy: true, outcome: "done" });
    if (!known) report(id, { event: "opened", replaces: false });
    report(id, { event: "prompt", text: command ?? text }, { model });
  }

  function onStatus(id: string, busy: boolean): void {
    const turn = turns.get(id);
    if (parents.has(id)) report(id, { event: "subagent", running: busy });
    else if (turn?.busy && !busy) report(id, { event: "ended", outcome: turn.outcome, text: turn.text });
    if (turn && !busy) turn.busy = false;
  }

  function onSessionInfo({ id, parentID, title }: Properties["info"]): void {
    if (parentID) parents.set(id, parentID);
    else if (!title.startsWith("New session - ")) report(id, { event: "described" }, { title });
  }

  function onPart(id: string, turn: Turn, part: Properties["part"]): void {
    if (part.type === "step-start" && turn.outcome === "interrupted") turn.outcome = "done";
    if (part.type === "text" && part.time?.end && turn.outcome === "done") turn.text = part.text;
    if (/completed|error/.test(part.state?.status ?? "")) report(id, { event: "finished", id: part.callID });
  }

  function onEvent(type: string, properties: Properties): void {
    const { sessionID: id = "", info, part, error } = properties;
    const turn = turns.get(id) ?? { busy: false, outcome: "done" };
    if (type === "session.created" || type === "session.updated") onSessionInfo(info);
    else if (type === "session.status") onStatus(id, properties.status.type !== "idle");
    else if (type === "session.deleted") leave(info.id);
    else if (type === "session.error") noteError(turn, error);
    else if (type === "message.part.updated") onPart(id, turn, part);
    else if (type === "permission.asked") report(id, permissionAsked(properties));
    else if (type === "question.asked") report(id, questionAsked(properties));
    else if (/^(permission|question)\.(replied|rejected)$/.test(type)) {
      // A refusal with no reason ends the turn.
      if (properties.reply === "reject" || type === "question.rejected") turn.outcome = "interrupted";
      report(id, { event: "finished", id: properties.requestID });
    }
  }

  return {
    event: quietly(({ event }: { event: { type: string; properties: Properties } }) =>
      onEvent(event.type, event.properties),
    ),
    "command.execute.before": quietly((input: { sessionID: string; command: string; arguments: string }) => {
      commands.set(input.sessionID, `/${input.command} ${input.arguments}`);
    }),
    "chat.message": quietly(
      (
        input: { sessionID: string; model?: { modelID: string } },
        { parts }: { parts: { text?: string; synthetic?: boolean }[] },
      ) =>
        onPrompt(
          input.sessionID,
          parts.find(({ text, synthetic }) => text && !synthetic)?.text ?? "",
          input.model?.modelID,
        ),
    ),
    "tool.execute.before": quietly(
      ({ sessionID, callID, tool }: { sessionID: string; callID: string; tool: string }, { args }: { args: unknown }) =>
        report(sessionID, { event: "call", id: callID, tool, input: args }),
    ),
    dispose: quietly(() => {
      for (const id of turns.keys()) leave(id);
      bridge.close();
    }),
  };
};

function noteError(turn: Turn, error: Properties["error"]): void {
  if (error?.name === "ContextOverflowError") return;
  if (error?.name === "MessageAbortedError") {
    turn.outcome = "interrupted";
  } else {
    turn.outcome = "error";
    turn.text = error?.data?.message;
  }
}

function questionAsked({ id, questions }: Properties): PluginHappening {
  const asked = questions.map(({ question, ...rest }) => ({ text: question, ...rest }));
  return { event: "asked", id, tool: "question", summary: "", subject: { kind: "questions", questions: asked } };
}

function subjectOf({ permission, patterns, metadata }: Properties): Subject {
  const { command, filepath: path, diff } = metadata;
  if (permission === "bash" && command) return { kind: "command", command };
  if (path && diff) return { kind: "edit", path, diff };
  return { kind: "tool", input: JSON.stringify({ patterns, ...metadata }, null, 2) };
}

function permissionAsked(properties: Properties): PluginHappening {
  const { id, permission, patterns, always, metadata } = properties;
  const subject = subjectOf(properties);
  return {
    event: "asked",
    id,
    tool: permission,
    summary: subject.kind === "command" ? subject.command : (metadata.filepath ?? patterns.join(", ")),
    subject,
    always: always.map((pattern) => `${permission}: ${pattern}, until OpenCode restarts`),
    carriesReason: true,
    deniesAll: true,
  };
}

function requestFor(command: PluginCommand): { url: string; body: object } {
  const { session } = command;
  if (command.do === "send")
    return { url: `/session/${session}/prompt_async`, body: { parts: [{ type: "text", text: command.text }] } };
  if (command.do === "interrupt") return { url: `/session/${session}/abort`, body: {} };
  const { id, answer } = command;
  if (id.startsWith("que"))
    return { url: `/question/${id}/${answer.answers ? "reply" : "reject"}`, body: { answers: answer.answers } };
  const approval = answer.always ? "always" : "once";
  const reply = answer.decision === "deny" ? "reject" : approval;
  return { url: `/permission/${id}/reply`, body: { reply, message: answer.reason || undefined } };
}
