import { expect, test } from "bun:test";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { AGENTS } from "../../src/agents";
import { setUp } from "../../src/agents/setup";
import { tearDown } from "../../src/agents/setup/tear-down";
import { pathsFor } from "../../src/system/paths";
import { HAND_EDITS } from "../harness/hand-edits";
import { scratchFolder } from "../harness/sandbox";
import { SEED } from "../harness/seed";

const GROUPED = AGENTS.filter((agent) => agent.hookSettings("/").events && !agent.hookSettings("/").flat);
const Step = fc.oneof(
  fc.constantFrom("setup", "renew", "move and renew", "remove"),
  fc.record({
    edit: fc.constantFrom(...Object.keys(HAND_EDITS)),
    event: fc.nat(2),
    indent: fc.constantFrom(0, 2, "\t"),
  }),
);

test.each(GROUPED.map((agent) => [agent.name, agent]))(
  "%s: after any set-up, hand edit, upgrade and removal, the file is sound and has all of the user's hooks",
  (_name, agent) => {
    using scratch = scratchFolder();
    const folder = join(scratch.path, "agent");
    const { file, events } = agent.hookSettings(folder);
    const read = () => JSON.parse(readFileSync(file, "utf8"));
    const withBeckon = () =>
      Object.keys(read().hooks ?? {}).filter((event) => /beckon-hook/.test(JSON.stringify(read().hooks[event])));

    const property = fc.property(fc.array(Step, { maxLength: 8 }), (steps) => {
      const job = { agent, folder, paths: pathsFor({ HOME: scratch.path }), dryRun: false };
      for (const old of [folder, job.paths.home]) rmSync(old, { recursive: true, force: true });
      mkdirSync(folder);
      writeFileSync(file, '{ "description": "Mine" }');
      const marks = [];
      for (const step of ["setup", ...steps, "remove"]) {
        const before = withBeckon();
        if (step === "move and renew")
          writeFileSync(file, readFileSync(file, "utf8").replaceAll(job.paths.home, "/old"));
        if (step === "remove") expect(tearDown(job).caveat).toBeNull();
        else if (!step.edit) expect(setUp({ ...job, renew: step !== "setup" }).caveat).toBeNull();
        else {
          const [settings, event, mark] = [read(), Object.keys(events)[step.event], `mark-${marks.length}`];
          settings.hooks = { [event]: [], ...settings.hooks };
          if (HAND_EDITS[step.edit](settings.hooks[event], mark)) marks.push(mark);
          writeFileSync(file, JSON.stringify(settings, null, step.indent));
        }

        const { description, hooks = {} } = read();
        expect(description).toBe("Mine");
        for (const group of Object.values(hooks).flat()) expect(group.hooks.length).toBeGreaterThan(0);
        expect([...new Set(JSON.stringify(hooks).match(/mark-\d+/g))].sort()).toEqual(marks);
        expect(JSON.stringify(hooks)).not.toContain("/old");
        if (step.endsWith?.("renew")) expect(withBeckon()).toEqual(before);
        if (step === "setup") expect(withBeckon().sort()).toEqual(Object.keys(events).sort());
        if (step === "remove") expect(withBeckon()).toEqual([]);
      }
    });
    fc.assert(property, { seed: SEED, numRuns: 60 });
  },
);
