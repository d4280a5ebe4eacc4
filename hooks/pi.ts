// Beckon's extension for pi. pi asks nothing by itself, so the dialogs are those of the user's other extensions.
import type { PluginCommand } from "../src/agents/shared/plugin";
import type { PluginHappening } from "../src/agents/shared/plugin-event";
import type { Answer } from "../src/core/model/answer";
import { openBridge, quietly } from "./bridge";

type Prompt = (title: string, detail?: string | string[], options?: { signal?: AbortSignal }) => Promise<unknown>;
type Asked = Extract<PluginHappening, { event: "asked" }>;

/** The parts of pi's API that are used. */
interface Context {
  cwd: string;
  hasUI: boolean;
  model?: { id: string };
  ui: Record<(typeof ANSWERABLE)[number], Prompt>;
  sessionManager: {
    getSessionId(): string;
    getSessionFile(): string | undefined;
    getSessionName(): string | undefined;
  };
  isIdle(): boolean;
  abort(): void;
}

interface PiEvent {
  reason: string;
  text: string;
  kind: string;
  title?: string;
  toolCallId: string;
  toolName: string;
  args: unknown;
  aborted: boolean;
  message: { role: string; content: string | { text?: string }[]; stopReason?: string; errorMessage?: string };
}

interface Pi {
  on(name: string, handler: (event: PiEvent, context: Context) => unknown): void;
  sendUserMessage(text: string, options: { deliverAs: "steer" }): void;
}

const ANSWERABLE = ["confirm", "select", "input"] as const;

export default function beckon(pi: Pi): void {
  const open = new Map<string, (answer: Answer) => void>();
  const bridge = openBridge(carryOut);
  let current: Context | undefined;
  let lastReply: PiEvent["message"] | undefined;
  /** The coming turn's prompt, before pi puts a template in its place. */
  let typed: string | undefined;
  /** This is shown beside a confirmation, because the extension that asks may say little of the call. */
  let latestCall: string | undefined;
  /** The id of the open dialog, if it is of a kind that only the terminal can answer. */
  let unanswerable: string | undefined;

  const report = quietly((happening: PluginHappening): void => {
    if (!current) return;
    const { cwd, hasUI, model, sessionManager: sessions } = current;
    const about = {
      session: sessions.getSessionId(),
      store: sessions.getSessionFile(),
      title: sessions.getSessionName(),
    };
    bridge.report({ ...about, cwd, model: model?.id, headless: !hasUI }, happening);
  });

  function on(name: string, handler: (event: PiEvent, context: Context) => unknown): void {
    const remembering = (event: PiEvent, context: Context): void => {
      current = context;
      handler(event, context);
    };
    pi.on(name, quietly(remembering));
  }

  function carryOut(command: PluginCommand): boolean {
    if (command.do === "answer") {
      const settle = open.get(command.id);
      settle?.(command.answer);
      return settle !== undefined;
    }
    if (command.do === "send") pi.sendUserMessage(command.text, { deliverAs: "steer" });
    else if (command.do === "interrupt") {
      current?.abort();
      for (const settle of open.values()) settle({ decision: "deny" });
    } else return false;
    return true;
  }

  /**
   * Wraps a dialog of the `ui` that all extensions share. The dialog shows as usual, and closes if Beckon's answer
   * comes first.
   */
  function answerable(kind: (typeof ANSWERABLE)[number], show: Prompt): Prompt {
    return async (title, detail, options) => {
      if (current?.isIdle() !== false) return show(title, detail, options);
      const id = crypto.randomUUID();
      const closing = new AbortController();
      const given: { answer?: Answer } = {};
      open.set(id, (answer) => {
        given.answer = answer;
        open.delete(id);
        closing.abort();
      });
      try {
        const signal = options?.signal ? AbortSignal.any([options.signal, closing.signal]) : closing.signal;
        const shown = show(title, detail, { ...options, signal });
        void report({
          ...askedBy(id, kind, title, detail),
          notes: kind === "confirm" && latestCall ? [latestCall] : [],
        });
        const own = await shown;
        if (!given.answer) return own;
        return kind === "confirm" ? given.answer.decision === "allow" : given.answer.answers?.[0]?.[0];
      } finally {
        open.delete(id);
        void report({ event: "finished", id });
      }
    };
  }

  on("session_start", (_event, { ui, hasUI }) => {
    void report({ event: "opened", replaces: true });
    if (hasUI) for (const kind of ANSWERABLE) ui[kind] = answerable(kind, ui[kind]);
  });
  on("message_end", ({ message }) => {
    if (message.role === "assistant") lastReply = message;
  });
  // `input` alone would not do, because it also fires for text that another extension then handles without a turn.
  on("before_agent_start", ({ prompt }: PiEvent & { prompt?: string }) => {
    const text = typed ?? prompt ?? "";
    typed = undefined;
    void report({ event: "prompt", text });
  });
  on("input", ({ text }, context) => {
    typed = context.isIdle() ? text : undefined;
    if (!context.isIdle()) void report({ event: "prompt", text });
  });
  on("tool_execution_start", ({ toolCallId: id, toolName: tool, args: input }) => {
    latestCall = `Latest call: ${tool} ${JSON.stringify(input)}`;
    void report({ event: "call", id, tool, input });
  });
  on("tool_execution_end", ({ toolCallId: id }) => report({ event: "finished", id }));
  on("ui_prompt_start", ({ kind, title = "A dialog is open" }, context) => {
    unanswerable = context.isIdle() || ANSWERABLE.some((known) => known === kind) ? undefined : crypto.randomUUID();
    if (unanswerable) void report({ event: "asked", id: unanswerable, tool: kind, summary: title });
  });
  on("ui_prompt_end", () => {
    if (unanswerable) void report({ event: "finished", id: unanswerable });
  });
  on("agent_settled", ({ aborted }) => {
    latestCall = undefined;
    const { content = "", stopReason, errorMessage } = lastReply ?? {};
    const text = typeof content === "string" ? content : content.flatMap((part) => part.text ?? []).join("\n");
    if (aborted || stopReason === "aborted") void report({ event: "ended", outcome: "interrupted" });
    else if (stopReason === "error") void report({ event: "ended", outcome: "error", text: errorMessage });
    else void report({ event: "ended", outcome: "done", text });
  });
  on("session_shutdown", ({ reason }) => {
    if (reason !== "reload") void report({ event: "exited" });
    bridge.close();
    current = undefined;
  });
}

function askedBy(id: string, kind: string, title: string, detail: string | string[] = ""): Asked {
  const text = [title, detail].flat().filter(Boolean).join("\n");
  if (kind === "confirm")
    return { event: "asked", id, tool: "Confirm", summary: text, subject: { kind: "tool", input: text } };
  const options = Array.isArray(detail) ? detail.map((label) => ({ label })) : [];
  return {
    event: "asked",
    id,
    tool: kind,
    summary: title,
    subject: { kind: "questions", questions: [{ text: title, options }] },
  };
}
