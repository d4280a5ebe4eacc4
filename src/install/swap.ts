import { chmodSync, cpSync, existsSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Failure, messageOf } from "../system/errors";
import { type Environment, makePrivateFolder, type Paths, tilde, userHome } from "../system/paths";
import { executableOf } from "./app";
import { type InstallRecord, makeFolder } from "./record";

function beside(target: string, suffix: "next" | "previous"): string {
  return join(dirname(target), `.${basename(target)}.${suffix}`);
}

function remove(path: string): void {
  rmSync(path, { recursive: true, force: true });
}

/** Runs a step that writes beside `target`. */
function writing(target: string, step: () => void): void {
  try {
    step();
  } catch (error) {
    throw new Failure("not_installed", `Cannot write to ${tilde(dirname(target))}: ${messageOf(error)}.`);
  }
}

/** A swap replaces files, and keeps the earlier ones for `undo` until `keep` confirms that the new ones work. */
export class Swap {
  readonly #ready: string[] = [];
  readonly #replaced: { target: string; previous: string | null }[] = [];

  get isReady(): boolean {
    return this.#ready.length > 0;
  }

  get canUndo(): boolean {
    return this.#replaced.some(({ previous }) => previous !== null);
  }

  /** Copies a file beside its target. That is slow and may fail, so it is done while the earlier build still runs. */
  prepare(source: string, target: string): void {
    writing(target, () => {
      for (const leftover of [beside(target, "next"), beside(target, "previous")]) remove(leftover);
      this.#ready.push(target);
      // A rename would not do, since the source and the target may be on different disks.
      cpSync(source, beside(target, "next"), { recursive: true });
    });
  }

  /** Renames the files into place. Overwriting a program fails while it runs, and on a Mac gets its next launch killed. */
  commit(): void {
    for (const target of this.#ready) {
      writing(target, () => {
        const previous = existsSync(target) ? beside(target, "previous") : null;
        if (previous) renameSync(target, previous);
        this.#replaced.push({ target, previous });
        renameSync(beside(target, "next"), target);
      });
    }
  }

  undo(): void {
    for (const { target, previous } of this.#replaced.splice(0).reverse()) {
      remove(target);
      if (previous) renameSync(previous, target);
    }
  }

  keep(): void {
    for (const { previous } of this.#replaced.splice(0)) if (previous) remove(previous);
  }

  [Symbol.dispose](): void {
    for (const target of this.#ready) remove(beside(target, "next"));
  }
}

function sameBytes(a: string, b: string): boolean {
  return existsSync(b) && statSync(a).size === statSync(b).size && readFileSync(a).equals(readFileSync(b));
}

export function prepareProgram(swap: Swap, stage: string, paths: Paths): void {
  const program = join(stage, "beckon");
  if (sameBytes(program, paths.binary)) return;
  if (!existsSync(dirname(paths.binary))) makePrivateFolder(dirname(paths.binary));
  chmodSync(program, 0o700);
  swap.prepare(program, paths.binary);
}

/** The installer leaves the app out of the stage if it is unchanged or unfit, and then the installed one stays. */
export function prepareApp(swap: Swap, stage: string, record: InstallRecord, paths: Paths, env: Environment): void {
  const staged = join(stage, "Beckon.app");
  const app = join(userHome(env), "Applications/Beckon.app");
  if (existsSync(staged)) {
    writing(app, () => makeFolder(record, dirname(app)));
    swap.prepare(staged, app);
    swap.prepare(join(stage, "app-version"), paths.appVersion);
  }
  const isInstalled = existsSync(executableOf(app)) && (record.app !== null || existsSync(paths.appVersion));
  record.app = swap.isReady || isInstalled ? app : null;
}
