import { describe, expect, test } from "bun:test";
import { replay } from "./replay";
import { SCENARIOS } from "./scenarios";

describe.each([
  ["with every source", null],
  ["without the registry file", "registry"],
  ["without hooks", "hooks"],
])("recordings of Claude Code %s", (_mode, without) => {
  test.each(Object.keys(SCENARIOS))("%s", async (name) => {
    let truth = null;
    let holding = false;
    let alerts = 0;
    let checked = 0;
    let lost = false;

    // From a second after the screen showed a state until the driver next acts, Beckon must agree throughout.
    await replay(name, without, (entry, ledger, channel) => {
      lost ||= without !== null && entry.needs === without;
      if (lost) return;
      if (entry.kind === "truth") {
        truth = entry;
        holding = false;
        if (entry.alert) alerts += 1;
      }
      if (entry.kind === "due" && entry.truth === truth) holding = true;
      if (!holding) return;
      const sessions = ledger.list({ ended: true });
      const session = sessions.find(({ id }) => id === truth.id);
      const context = `${entry.t} ms in, ${entry.t - truth.t} ms after the screen showed ${truth.state}`;
      const instead = truth.without?.[without];
      expect(session, context).toMatchObject(instead ? { state: instead } : { ...truth.session, state: truth.state });
      expect(
        sessions.filter(({ id, state }) => id !== truth.id && state !== "ended"),
        context,
      ).toEqual([]);
      checked += 1;
      if (entry.kind !== "act") return;
      holding = false;
      truth = null;
      expect(channel.shown.length, context).toBe(alerts);
      expect(channel.withdrawn.length, context).toBe(alerts - (ledger.get(session.id).wait ? 1 : 0));
    });
    expect(checked).toBeGreaterThan(0);
  });
});
