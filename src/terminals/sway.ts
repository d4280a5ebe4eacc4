import * as v from "valibot";
import type { RunResult } from "../system/run";
import { causeOf, jsonReply } from "../system/run-output";
import { WHICH_WINDOW, type WindowSystem } from "./app-window";
import { ownerFamily } from "./place";

interface Container {
  id: number;
  pid?: number;
  focused: boolean;
  nodes: Container[];
  floating_nodes: Container[];
}

const Children = v.optional(v.array(v.lazy(() => Tree)), []);
const Tree: v.GenericSchema<unknown, Container> = v.object({
  id: v.number(),
  pid: v.optional(v.number()),
  focused: v.boolean(),
  nodes: Children,
  floating_nodes: Children,
});

function flatten(container: Container): Container[] {
  return [container, ...[...container.nodes, ...container.floating_nodes].flatMap(flatten)];
}

export const sway: WindowSystem = {
  name: "sway",
  async find(place, machine) {
    const socket = place.env.SWAYSOCK;
    if (!socket?.startsWith("/")) return null;
    const swaymsg = (...args: string[]): Promise<RunResult> => machine.run(["swaymsg", "-s", socket, ...args]);
    const tree = jsonReply(await swaymsg("-r", "-t", "get_tree"), Tree);
    const containers = tree ? flatten(tree) : [];
    const owner = ownerFamily(place).find(({ pid }) => containers.some((container) => container.pid === pid));
    const windows = containers.filter(({ pid }) => owner && pid === owner.pid);
    const [first] = windows;
    if (!first) return null;
    const exact = windows.length === 1;
    return {
      exact,
      async raise() {
        const raised = await swaymsg(`[con_id=${first.id}] focus`);
        if (raised.outcome !== "ok")
          return { precision: "none", hint: `sway did not raise the window: ${causeOf(raised)}.` };
        return exact ? { precision: "window" } : { precision: "app", hint: WHICH_WINDOW };
      },
      isActive: async () => windows.some(({ focused }) => focused),
    };
  },
};
