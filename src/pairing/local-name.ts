import { hostname } from "node:os";
import { appleProgram, PLATFORM } from "../system/platform";
import type { Run } from "../system/run";

const ASK_AGAIN_MS = 300_000;

/** This computer's Bonjour name, which outlasts a change of address. */
export class LocalName {
  readonly #run: Run;
  #bonjour: string | null = null;
  #due = 0;

  constructor(run: Run) {
    this.#run = run;
  }

  get current(): string {
    return `${(this.#bonjour ?? hostname()).split(".")[0]?.toLowerCase()}.local`;
  }

  /** A Mac's host name can come from DHCP, and a new name on each network would mean a new certificate. */
  async refresh(): Promise<void> {
    if (PLATFORM !== "darwin" || Date.now() < this.#due) return;
    this.#due = Date.now() + ASK_AGAIN_MS;
    const { outcome, stdout } = await this.#run([appleProgram("/usr/sbin/scutil"), "--get", "LocalHostName"]);
    if (outcome === "ok" && /^[a-z\d-]{1,63}$/i.test(stdout.trim())) this.#bonjour = stdout.trim();
  }
}
