// Holds small stand-ins for tests that run parts of the daemon in their own process.
import { among, walkUp } from "../../src/system/processes";

/** A process table that a test fills by hand. */
export class FakeProcesses {
  #table = new Map();

  add(pid, fields = {}) {
    const defaults = { parent: 1, start: `start-${pid}`, startedAt: 0, tty: null, program: "sh", command: "", env: {} };
    this.#table.set(pid, { pid, ...defaults, ...fields });
    return { pid, start: this.#table.get(pid).start };
  }

  kill(pid) {
    this.#table.delete(pid);
  }

  costly = false;
  problem = () => null;
  find = async (pids) => pids.flatMap((pid) => this.#table.get(pid) ?? []);
  survivors = async (processes) => among([...this.#table.values()], processes);
  lineage = (pid) => walkUp(pid, (next) => this.find([next]));
  exists = (pid) => this.#table.has(pid);
  all = async () => [...this.#table.values()];
  children = async (pid) => [...this.#table.values()].filter(({ parent }) => parent === pid);
  commandLine = async (pid) => this.#table.get(pid)?.command ?? "";
  executable = async (pid) => this.#table.get(pid)?.executable ?? null;
  sockets = async (pid) => this.#table.get(pid)?.sockets ?? [];
  environment = async (pid) => this.#table.get(pid)?.env ?? {};
  startMatches = () => null;
}

/** A notifier that keeps the banners that it was told to show and to withdraw. */
export class FakeBanners {
  problem = null;
  shown = [];
  withdrawn = [];

  show(banner, click) {
    this.shown.push({ ...banner, click });
  }

  withdraw(id) {
    this.withdrawn.push(id);
  }
}

/** A spool file as the hook writes it. */
export function spoolText(pid, payload, variables = {}) {
  const pairs = Object.entries(variables).map(([name, value]) => `${name}=${value}`);
  return `${["beckon-event-1", "claude", pid, ...pairs, "", JSON.stringify(payload)].join("\0")}\0`;
}
