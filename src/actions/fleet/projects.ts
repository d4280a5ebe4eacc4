import { realpathSync, statSync } from "node:fs";
import { isAbsolute } from "node:path";
import type { Project } from "../../core/fleet";
import { isUnder } from "../../core/folders";
import { byCode } from "../../core/text";
import { listPast } from "../../history/past";
import type { Ledger } from "../../store/ledger";
import type { Memo } from "../../store/memo";
import type { Config } from "../../system/config";
import { Failure } from "../../system/errors";
import type { Paths } from "../../system/paths";
import { describeProject } from "../../system/project";
import { inHistory } from "./past";

const MOST_RECENT = 30;
const SESSIONS_READ = 500;

/** With every link and `..` resolved. Null unless it is a folder. */
export function realFolder(path: string): string | null {
  try {
    return isAbsolute(path) && statSync(path).isDirectory() ? realpathSync(path) : null;
  } catch {
    return null;
  }
}

/** The folders that sessions have run in, and those that the user has pinned. */
export class Projects {
  readonly pins: Memo<string[]>;
  readonly #ledger: Ledger;
  readonly #paths: Paths;
  readonly #config: () => Config;

  constructor(ledger: Ledger, paths: Paths, pins: Memo<string[]>, config: () => Config) {
    this.#ledger = ledger;
    this.#paths = paths;
    this.pins = pins;
    this.#config = config;
  }

  /** Pinned ones first, and then the latest. */
  list(): Project[] {
    const pins = this.pins.get();
    const uses = [...Map.groupBy(this.#uses(), ({ cwd }) => cwd)];
    // A listed folder that has become a link must not lend its place to wherever that leads.
    const folders = [...new Set([...pins, ...uses.map(([cwd]) => cwd)])].filter((path) => realFolder(path) === path);
    return folders.slice(0, pins.length + MOST_RECENT).map((path) => {
      const { project = path, branch = null } = describeProject(path);
      const sessions = uses.find(([cwd]) => cwd === path)?.[1] ?? [];
      const lastSession =
        sessions.find(({ id, resumable }) => resumable && (this.#ledger.get(id)?.state ?? "ended") === "ended")?.id ??
        null;
      return {
        name: project,
        path,
        branch,
        lastActive: sessions[0]?.time ?? null,
        pinned: pins.includes(path),
        lastSession,
      };
    });
  }

  pin(path: string, pinned: boolean): void {
    const folder = realFolder(path);
    if (!folder && pinned) throw new Failure("not_found", `There is no folder ${path}.`);
    const others = this.pins.get().filter((known) => known !== (folder ?? path));
    this.pins.set(folder && pinned ? [...others, folder] : others);
  }

  allows(folder: string): boolean {
    const roots = this.#config().projects.roots.flatMap((root) => realFolder(root) ?? []);
    return roots.some((root) => isUnder(folder, root)) || this.list().some(({ path }) => path === folder);
  }

  #uses(): { id: string; cwd: string; time: string; resumable: boolean }[] {
    const watched = this.#ledger
      .list({ ended: true })
      .flatMap(({ id, cwd, since, resume, headless, host }) =>
        cwd && resume && host === "local" ? { id, cwd, time: since, resumable: !headless } : [],
      );
    const past = (inHistory(this.#paths, (database) => listPast(database, {}, SESSIONS_READ)) ?? []).flatMap(
      ({ key, cwd, last_at }) =>
        cwd ? { id: key, cwd, time: new Date(last_at ?? 0).toISOString(), resumable: true } : [],
    );
    return [...watched, ...past].sort((a, b) => byCode(b.time, a.time));
  }
}
