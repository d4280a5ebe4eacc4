// Provides a ledger for tests that need sessions but no daemon.
import { openDatabase } from "../../src/store/database";
import { Ledger } from "../../src/store/ledger";
import { call } from "./signals";

/** A ledger in memory, with short ways to move its sessions along. */
export class TestLedger extends Ledger {
  #turns = 0;

  constructor(database = openDatabase(":memory:")) {
    super(database);
  }

  tell(id, ...facts) {
    this.apply(
      id,
      facts.map((fact) => ({ source: "hook", at: Date.now(), ...fact })),
    );
  }

  work(id, details = { project: id.split(":")[1] }) {
    this.#turns += 1;
    this.tell(id, { kind: "described", details }, { kind: "turn-started", turn: `t${this.#turns}`, prompt: "Fix it" });
  }

  ask(id, command = `make ${this.#turns}`) {
    this.work(id);
    this.tell(id, { kind: "asked", call: call(null, command) });
  }

  finish(id, outcome = "done", details) {
    this.work(id, details);
    this.tell(id, { kind: "turn-ended", outcome, text: "The end." });
  }
}
