// Builds signals and feeds them to the reducer, for tests of session states.
import { present } from "../../src/core/state/present";
import { newSession } from "../../src/core/state/record";
import { deadlineOf, reduce } from "../../src/core/state/reduce";

const NO_SILENCE = { sessions: [], projects: [], snoozedUntil: null };

export function call(id, summary = "npm test", more = {}) {
  return { id, key: summary, tool: "Bash", summary, kind: "approval", alwaysAsks: false, shell: true, ...more };
}

/** Feeds the reducer by hand. Each signal comes 100 ms after the last, unless it says when. */
export class Story {
  now = 1_000_000;
  tracked = newSession("agent:1", this.now);
  /** Each state that it has been in. */
  states = [];
  /** Each wait that it has been in, and might have announced. */
  waits = new Set();

  hook = (kind, fields) => this.signal({ source: "hook", kind, ...fields });
  transcript = (kind, fields) => this.signal({ source: "transcript", kind, ...fields });
  registry = (status, fields) => this.signal({ source: "registry", kind: "status", status, ...fields });

  signal(signal) {
    this.after(100);
    this.#apply({ at: this.now, ...signal });
    return this;
  }

  after(ms) {
    this.now += ms;
    for (let due = deadlineOf(this.tracked); due !== null && due <= this.now; due = deadlineOf(this.tracked)) {
      this.#apply({ kind: "tick", source: "daemon", at: due });
    }
    return this;
  }

  #apply(signal) {
    this.tracked = reduce(this.tracked, signal);
    if (this.states.at(-1) !== this.state) this.states.push(this.state);
    if (this.tracked.wait) this.waits.add(this.tracked.wait);
  }

  get state() {
    return this.tracked.state;
  }

  get session() {
    return present(this.tracked, NO_SILENCE);
  }
}
