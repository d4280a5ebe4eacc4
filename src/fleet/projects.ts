import { isUnder, type ProjectLocation } from "../core/folders";
import type { Project } from "../core/model/fleet";
import type { Details } from "../core/state/signal";
import { byCode } from "../core/text";
import { listPast } from "../history/past";
import { placesIn } from "../history/projects";
import type { Ledger } from "../store/ledger";
import type { StoredValue } from "../store/stored-value";
import type { Config } from "../system/config";
import { Failure } from "../system/errors";
import type { Paths } from "../system/paths";
import { describeProject, nameOfFolder } from "../system/project";
import { BRIEF_MS, isProtected, realFolder, unlessBlocked } from "../system/project-folders";
import { inHistory } from "./past";

const MOST_RECENT = 30;
const SESSIONS_READ = 500;

/** One session that has run in a folder. */
interface FolderUse {
  id: string;
  cwd: string;
  time: string;
  resumable: boolean;
}

/** The folders that sessions have run in, and those that the user has pinned. */
export class Projects {
  readonly pins: StoredValue<string[]>;
  readonly #ledger: Ledger;
  readonly #paths: Paths;
  readonly #config: () => Config;

  constructor(ledger: Ledger, paths: Paths, pins: StoredValue<string[]>, config: () => Config) {
    this.#ledger = ledger;
    this.#paths = paths;
    this.pins = pins;
    this.#config = config;
  }

  /** Lists the pinned projects first, and then the most recently used. */
  async list(): Promise<Project[]> {
    const pins = this.pins.get();
    const uses = Map.groupBy(this.#uses(), ({ cwd }) => cwd);
    const projects: Project[] = [];
    for (const path of new Set([...pins, ...uses.keys()])) {
      if (projects.length >= pins.length + MOST_RECENT) break;
      const sessions = uses.get(path) ?? [];
      const details = await this.#describe(path, sessions);
      if (!details) continue;
      const ended = sessions.find(
        ({ id, resumable }) => resumable && (this.#ledger.get(id)?.state ?? "ended") === "ended",
      );
      projects.push({
        name: details.project ?? path,
        path,
        branch: details.branch ?? null,
        lastActive: sessions[0]?.time ?? null,
        pinned: pins.includes(path),
        lastSession: ended?.id ?? null,
      });
    }
    return projects;
  }

  /** Lists every place where a session is known to have run. */
  places(): ProjectLocation[] {
    return [...this.#ledger.list({ ended: true }), ...(inHistory(this.#paths, placesIn) ?? [])];
  }

  async pin(path: string, pinned: boolean): Promise<void> {
    const folder = await realFolder(path);
    if (!folder && pinned) throw new Failure("not_found", `There is no folder ${path}.`);
    const others = this.pins.get().filter((known) => known !== (folder ?? path));
    this.pins.set(folder && pinned ? [...others, folder] : others);
  }

  /** Whether a device or an agent may start a session in `folder`, whose links the caller has resolved. */
  async allows(folder: string): Promise<boolean> {
    for (const root of this.#config().projects.roots) {
      const real = await realFolder(root, BRIEF_MS).catch(unlessBlocked(null));
      if (real && isUnder(folder, real)) return true;
    }
    return (await this.list()).some(({ path }) => path === folder);
  }

  /** Returns null for a folder that is gone. */
  async #describe(path: string, [latest]: FolderUse[]): Promise<Details | null> {
    // Reading a protected folder could raise a privacy prompt, so what is already known of it has to do.
    if (isProtected(path)) return (latest && this.#ledger.get(latest.id)?.details) ?? nameOfFolder(path);
    // A listed folder that has become a link is dropped, or `allows` would permit wherever the link leads.
    const real = await realFolder(path, BRIEF_MS).catch(unlessBlocked(path));
    return real === path ? describeProject(path, BRIEF_MS) : null;
  }

  #uses(): FolderUse[] {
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
