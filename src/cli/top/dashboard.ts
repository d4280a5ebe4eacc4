// `beckon top`, the full-screen view. The Dashboard here keeps a Model (model.ts) in step with the daemon and the
// keyboard. keys.ts says what each key does, frame.ts turns the model into lines, and screen.ts owns the terminal.
import type { OpenRequest, Peeked, Snapshot } from "../../core/model/replies";
import { requestRoute, sessionRoute } from "../../core/model/routes";
import { messageOf } from "../../system/errors";
import type { Client } from "../client";
import { frameOf } from "./frame";
import { KEYS, type KeyContext } from "./keys";
import { idsOf, type Model, type Prompt, selectedOf } from "./model";
import type { Key, Size } from "./screen";

const RETRY_MS = 500;
const BUSY_PREVIEW_MS = 700;
const QUIET_PREVIEW_MS = 5_000;
/** A request must be on screen this long, so that a key press that was already on its way does not approve it. */
const READ_MS = 500;
const KEY_NAMES: Record<string, string> = { return: "enter", " ": "space" };

export class Dashboard implements KeyContext {
  readonly model: Model = {
    sessions: [],
    limits: [],
    past: null,
    selected: null,
    grouped: false,
    filter: "",
    preview: null,
    scroll: 0,
    prompt: null,
    help: false,
    message: "",
  };
  readonly client: Client;
  readonly #redraw: () => void;
  #read: { request: string | null; since: number } = { request: null, since: 0 };
  #previewed = "";
  #scrolled: string | undefined;
  #timer: Timer | undefined;

  constructor(client: Client, redraw: () => void) {
    this.client = client;
    this.#redraw = redraw;
  }

  async follow(): Promise<never> {
    while (true) {
      try {
        for await (const { sessions, limits } of this.client.stream<Snapshot>("/live")) {
          this.model.sessions = sessions;
          this.model.limits = limits;
          this.#redraw();
        }
      } catch {
        // The daemon is shown as not running, and is tried again.
      }
      this.model.sessions = null;
      this.#redraw();
      await Bun.sleep(RETRY_MS);
    }
  }

  frame(size: Size): string[] {
    const { model } = this;
    const ids = idsOf(model);
    if (model.sessions && !ids.includes(model.selected ?? "")) model.selected = ids[0] ?? null;
    const { id, state, request, can } = selectedOf(model) ?? {};
    const subject = JSON.stringify([id, state, request?.id, can]);
    if (subject !== this.#previewed) {
      this.#previewed = subject;
      void this.#preview(subject);
    }
    // What a session can do may change while its request is being read, and must not take the reader back to its start.
    if (request?.id !== this.#scrolled) {
      this.#scrolled = request?.id;
      model.scroll = 0;
    }
    const { lines, readToEnd } = frameOf(model, size, Date.now());
    if (readToEnd !== this.#read.request) this.#read = { request: readToEnd, since: Date.now() };
    return lines;
  }

  approvable(): string | null {
    return Date.now() - this.#read.since >= READ_MS ? this.#read.request : null;
  }

  press({ name, text }: Key): void {
    const { model } = this;
    const key = KEY_NAMES[name] ?? name;
    model.message = "";
    if (model.prompt) this.#type(model.prompt, key, text);
    else if (model.help) model.help = false;
    else void this.#carryOut(() => KEYS.find(({ keys }) => keys.includes(key))?.act(this, key));
  }

  #type(prompt: Prompt, key: string, text: string): void {
    const { model } = this;
    if (key === "enter" || key === "escape") model.prompt = null;
    if (key === "enter") {
      void this.#carryOut(() => prompt.submit(prompt.text), prompt);
      return;
    }
    if (key === "escape" || key === "ctrl-u") prompt.text = "";
    else if (key === "backspace") prompt.text = [...prompt.text].slice(0, -1).join("");
    else prompt.text += text;
    prompt.onType?.(prompt.text);
  }

  /** Runs an action and shows its result. If it fails, `prompt` comes back, so that what was typed is not lost. */
  async #carryOut(act: () => unknown, prompt: Prompt | null = null): Promise<void> {
    const { model } = this;
    try {
      const outcome = act();
      if (outcome instanceof Promise) model.message = "Working…";
      const result = await outcome;
      model.message = typeof result === "string" ? result : "";
    } catch (error) {
      model.message = messageOf(error);
      model.prompt ??= prompt;
    }
    this.#redraw();
  }

  /** A screen sends no events, so the selected session's screen is read again now and then. */
  async #preview(subject: string): Promise<void> {
    clearTimeout(this.#timer);
    const session = selectedOf(this.model);
    if (!session) return;
    const { id, request, state } = session;
    const open = request && (await this.client.get<OpenRequest>(requestRoute(request.id)).catch(() => null));
    const peeked = request ? null : await this.client.get<Peeked>(sessionRoute(id, "screen")).catch(() => null);
    if (subject !== this.#previewed) return;
    this.model.preview = { session: id, screen: peeked?.screen ?? "", request: open };
    this.#redraw();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#preview(subject), state === "working" ? BUSY_PREVIEW_MS : QUIET_PREVIEW_MS);
  }
}
