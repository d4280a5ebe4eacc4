/** The app gives a page 5 s at most to be ready, so one that has not answered by now has hung or died. */
const ANSWER_MS = 8_000;

interface Call {
  id: string;
  place: string;
  settle(handled: boolean): void;
}

/** Asks the menu bar app to open its panel. The app finds the call in its view, and answers with an action. */
export class PanelCalls {
  readonly #answerMs: number;
  #call: Call | undefined;
  #onChange = (): void => {};

  constructor(answerMs = ANSWER_MS) {
    this.#answerMs = answerMs;
  }

  /** Returns false if the place has yet to be shown. A call that the user cancels, or a later one replaces, is over. */
  async open(place: string): Promise<boolean> {
    this.#call?.settle(true);
    const { promise, resolve } = Promise.withResolvers<boolean>();
    const call = { id: crypto.randomUUID(), place, settle: resolve };
    this.#call = call;
    this.#onChange();
    const deadline = setTimeout(resolve, this.#answerMs, false).unref();
    const handled = await promise;
    clearTimeout(deadline);
    if (this.#call === call) this.#call = undefined;
    this.#onChange();
    return handled;
  }

  current(): Pick<Call, "id" | "place"> | undefined {
    return this.#call;
  }

  answer(id: string, handled: boolean): void {
    if (this.#call?.id === id) this.#call.settle(handled);
  }

  onChange(listener: () => void): void {
    this.#onChange = listener;
  }
}
