import type { ActionContext } from "../actions/context";
import { focusSession } from "../actions/focus";
import { plainBanner } from "../core/display/banner";
import type { Focused } from "../core/model/replies";
import type { SessionRecord } from "../core/state/record";
import { oneLine } from "../core/text";
import { messageOf } from "../system/errors";
import { type BannerDisplay, newBannerId } from "./desktop/banners";

const PROBLEM_MS = 60_000;

/** Carries out clicks. A click has no terminal to print to, so any problem is told in a banner. */
export class ClickHandler {
  readonly #context: ActionContext;
  readonly #banners: BannerDisplay;
  #lastProblem: { id: string; text: string; timer: Timer } | null = null;

  constructor(context: ActionContext, banners: BannerDisplay) {
    this.#context = context;
    this.#banners = banners;
  }

  /** The menu shows the latest problem too, since banners can be turned off or missed. */
  get lastProblem(): string | null {
    return this.#lastProblem?.text ?? null;
  }

  async goTo(session: SessionRecord): Promise<void> {
    await this.focus(session).catch(() => {});
  }

  /** Does what `goTo` does, for a caller that also wants the result or the error. */
  async focus(session: SessionRecord): Promise<Focused> {
    const title = `Could not go all the way to ${oneLine(this.#context.ledger.present(session).project, 40)}`;
    try {
      const focused = await focusSession(this.#context, session);
      if (focused.hint) this.tell(title, focused.hint);
      return focused;
    } catch (error) {
      this.tell(title, messageOf(error));
      throw error;
    }
  }

  /**
   * Runs a button's action. If that fails, a banner says so and repeats what the user typed, so that it is not lost.
   */
  async carryOut<T>(action: () => T, typed?: string): Promise<T> {
    try {
      return await action();
    } catch (error) {
      this.tell("Beckon could not do that", messageOf(error) + (typed ? ` You wrote: ${typed}` : ""));
      throw error;
    }
  }

  tell(title: string, text: string): void {
    this.clear();
    const id = newBannerId();
    this.#lastProblem = { id, text, timer: setTimeout(() => this.clear(), PROBLEM_MS) };
    this.#banners.show(plainBanner(id, title, text), () => {});
  }

  clear(): void {
    const lastProblem = this.#lastProblem;
    this.#lastProblem = null;
    if (!lastProblem) return;
    clearTimeout(lastProblem.timer);
    this.#banners.withdraw(lastProblem.id);
  }
}
