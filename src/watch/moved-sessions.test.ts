import { expect, test } from "bun:test";
import { TestLedger } from "../../tests/harness/ledger";
import { AGENTS } from "../agents";
import { sessionIdFor } from "./moved-sessions";

test("the late exit of the process that a conversation left is dropped, but its first id can be reopened", () => {
  const agent = AGENTS.find(({ background }) => background);
  const [ledger, id] = [new TestLedger(), `${agent.name}:first`];
  const exited = { kind: "exited", pid: null, reason: "session ended" };
  ledger.finish(id, "done", { ownId: "second" });
  ledger.tell(id, exited);
  expect(ledger.get(id).state).toBe("ended");
  expect(sessionIdFor(ledger, agent, "first", [exited])).toBeNull();
  expect(sessionIdFor(ledger, agent, "first", [{ kind: "opened", replaces: true }])).toBe(id);
});
