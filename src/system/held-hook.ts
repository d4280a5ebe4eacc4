import { closeSync, constants, openSync, rmSync, writeSync } from "node:fs";
import { basename, join } from "node:path";
import { codeOf, Failure } from "./errors";

const WRITE_MS = 5_000;

/** A file with this ending, beside a hook's pipe, makes the hook wait for the next daemon. */
export const KEPT = ".kept";

/**
 * A hook that waits on a named pipe for one line, which it prints to its agent. However the daemon ends, the
 * pipe closes. The hook then waits for another daemon if it was asked to, or exits having printed nothing.
 */
export class HeldHook {
  readonly name: string;
  readonly #path: string;
  #pipe: number | null;

  private constructor(path: string, pipe: number) {
    this.name = basename(path);
    this.#path = path;
    this.#pipe = pipe;
  }

  /** Returns null if the hook no longer waits. */
  static open(folder: string, name: string | undefined): HeldHook | null {
    if (!name || !/^\d+$/.test(name)) return null;
    const path = join(folder, name);
    try {
      return new HeldHook(path, openSync(path, constants.O_WRONLY | constants.O_NONBLOCK));
    } catch {
      rmSync(path, { force: true });
      return null;
    }
  }

  /** The hook prints only a whole line, so half an answer is none. */
  async print(output: unknown): Promise<void> {
    let rest = Buffer.from(`${JSON.stringify(output)}\n`);
    const deadline = Date.now() + WRITE_MS;
    while (rest.length > 0 && this.#pipe !== null && Date.now() < deadline) {
      try {
        rest = rest.subarray(writeSync(this.#pipe, rest));
      } catch (error) {
        if (codeOf(error) !== "EAGAIN") break;
        await Bun.sleep(2);
      }
    }
    this.release();
    if (rest.length > 0) throw new Failure("settled", "The agent no longer listens for this answer. Use its terminal.");
  }

  release(): void {
    if (this.#pipe === null) return;
    try {
      // An empty line ends the wait at once, even while the hook's own timer keeps the pipe open.
      writeSync(this.#pipe, "\n");
    } catch {
      // The hook has gone already.
    }
    this.leave();
    try {
      for (const path of [this.#path + KEPT, this.#path]) rmSync(path, { force: true });
    } catch {
      // The folder is read-only, and the next daemon clears it.
    }
  }

  /** Leaves the hook waiting for the next daemon. */
  leave(): void {
    if (this.#pipe !== null) closeSync(this.#pipe);
    this.#pipe = null;
  }
}
