import { type Colour, LOOKS, STATES, type State } from "../../core/model/session";
import type { Icon } from "./view";

/** Each fill has a contrast of at least 4.5 with its ink, so a pill reads the same on a light and a dark menu bar. */
export const PALETTE: Record<Colour, { fill: string; ink: string }> = {
  red: { fill: "#d92d20", ink: "#ffffff" },
  amber: { fill: "#f5a00b", ink: "#1f1300" },
  purple: { fill: "#9147e6", ink: "#ffffff" },
  green: { fill: "#15843f", ink: "#ffffff" },
  blue: { fill: "#1f6feb", ink: "#ffffff" },
  grey: { fill: "#73737a", ink: "#ffffff" },
};

function circle(radius: number): number[] {
  const angles = Array.from({ length: 24 }, (_, step) => (step * Math.PI) / 12);
  return angles
    .flatMap((angle) => [Math.cos(angle), Math.sin(angle)])
    .map((unit) => Math.round(500 + unit * radius * 1000) / 1000);
}

const inTenths = (points: string): number[] => points.split(/[ ,]/).map((tenths) => Number(tenths) / 10);

/** These are the same shapes as the glyphs that the command line prints. */
const OUTLINES: Record<State, number[][]> = {
  approval: [inTenths("0,0.5 10,0.5 5,10")],
  question: [inTenths("5,0 10,5 5,10 0,5")],
  error: [inTenths("2,0.5 5,3.5 8,0.5 9.5,2 6.5,5 9.5,8 8,9.5 5,6.5 2,9.5 0.5,8 3.5,5 0.5,2")],
  done: [inTenths("0,4.5 3.5,1 10,7.5 8.5,9 3.5,4 1.5,6")],
  working: [circle(0.45)],
  idle: [circle(0.45), circle(0.3)],
  unreachable: [inTenths("0,4 4,4 4,6 0,6"), inTenths("6,4 10,4 10,6 6,6")],
  ended: [circle(0.15)],
};

export const ICONS: Record<string, Icon> = Object.fromEntries(
  STATES.map((state) => [state, { colour: PALETTE[LOOKS[state].colour].fill, outlines: OUTLINES[state] }]),
);
