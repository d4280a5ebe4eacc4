import type { JSX } from "preact";
import { LOOKS, type State } from "../../core/model/session";

const STROKES = {
  back: "M15 5l-7 7 7 7",
  search: "M11 4a7 7 0 100 14 7 7 0 000-14zM20 20l-4-4",
  send: "M12 19V5M6 11l6-6 6 6",
  down: "M12 5v14M6 13l6 6 6-6",
  close: "M6 6l12 12M18 6L6 18",
  check: "M5 13l4 4L19 7",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  menu: "M5 11.5v1M12 11.5v1M19 11.5v1",
  conversation: "M4 5h16v11H10l-4 4v-4H4z",
  fork: "M7 4v16M17 4v4c0 4-10 2-10 7",
  inbox: "M4 13l2-8h12l2 8v6H4zM4 13h5l1 2h4l1-2h5",
  stop: "M7 7h10v10H7z",
  pin: "M9 4h6l-1 6 4 4H6l4-4zM12 14v6",
  mute: "M4 4l16 16M9 5a5 5 0 018 4v4M17 17H5l2-3V9M10 20h4",
  rename: "M5 19l1-4L16 5l3 3L9 18zM14 7l3 3",
  computer: "M4 5h16v11H4zM9 20h6M12 16v4",
  fold: "M9 6l6 6-6 6",
  start: "M12 5v14M5 12h14",
  alerts: "M7 9a5 5 0 0110 0v5l2 3H5l2-3zM10 20h4",
  history: "M12 4a8 8 0 100 16 8 8 0 000-16zM12 8v4l3 2",
  settings:
    "M4 7h9M19 7h1M4 17h1M11 17h9M16 4.5a2.5 2.5 0 100 5 2.5 2.5 0 000-5zM8 14.5a2.5 2.5 0 100 5 2.5 2.5 0 000-5z",
  usage: "M6 19v-7M12 19V5M18 19V9",
};

export type IconName = keyof typeof STROKES;

export function Icon({ name, label }: { name: IconName; label?: string }): JSX.Element {
  return (
    <svg class={`icon ${name}-icon`} viewBox="0 0 24 24" role="img" aria-label={label} aria-hidden={!label}>
      <path d={STROKES[name]} />
    </svg>
  );
}

const SHAPES: Record<State, string> = {
  approval: "M0 9.5h10L5 0z",
  question: "M5 0l5 5-5 5-5-5z",
  error: "M2 .5l3 3 3-3L9.5 2l-3 3 3 3L8 9.5l-3-3-3 3L.5 8l3-3-3-3z",
  done: "M0 5.5L3.5 9 10 2.5 8.5 1l-5 5-2-2z",
  working: "M5 .5a4.5 4.5 0 100 9 4.5 4.5 0 000-9z",
  idle: "M5 .5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM5 2a3 3 0 110 6 3 3 0 010-6z",
  unreachable: "M0 4h4v2H0zM6 4h4v2H6z",
  ended: "M1 4h8v2H1z",
};

/** A state as colour, shape and word together. */
export function StateMark({ state, label }: { state: State; label?: string }): JSX.Element {
  return (
    <span class={`state ${LOOKS[state].colour}`}>
      <svg viewBox="0 0 10 10" aria-hidden="true">
        <path d={SHAPES[state]} fill-rule="evenodd" />
      </svg>
      <span class="cut">{label ?? state.replace(/./, (first) => first.toUpperCase())}</span>
    </span>
  );
}
