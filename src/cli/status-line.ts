import { type Colour, LOOKS, needsUser, type Session, STATES, type State } from "../core/model/session";
import { oneLine } from "../core/text";
import { UsageError } from "./usage-error";

const TMUX_COLOURS: Record<Colour, string> = {
  red: "red",
  amber: "yellow",
  purple: "magenta",
  green: "green",
  blue: "blue",
  grey: "default",
};
const SHOWN = STATES.filter((state) => state !== "idle" && state !== "ended");

/**
 * Returns one line for a status bar. `sessions` is null if no daemon answers. Only waybar's tooltip has any of the
 * agents' text, since tmux and shells would run what is in it.
 */
export function statusLine(format: string, sessions: Session[] | null): string {
  const amount = (holds: (state: State) => boolean): number =>
    sessions?.filter(({ state }) => holds(state)).length ?? 0;
  const counts = SHOWN.map((state) => ({ ...LOOKS[state], count: amount((other) => other === state) })).filter(
    ({ count }) => count > 0,
  );
  const text = counts.map(({ glyph, count }) => `${glyph}${count}`).join(" ");
  const state = sessions ? (sessions[0]?.state ?? "idle") : "off";
  if (format === "line" || format === "prompt" || format === "sketchybar") return text;
  if (format === "tmux")
    return counts
      .map(({ glyph, count, colour }) => `#[fg=${TMUX_COLOURS[colour]}]${glyph}${count}#[default]`)
      .join(" ");
  if (format === "waybar") {
    const lines = sessions?.map(({ project, state }) => `${oneLine(project, 40)} ${LOOKS[state].phrase}`) ?? [
      "Beckon is not running",
    ];
    return JSON.stringify({ text, class: state, tooltip: Bun.escapeHTML(lines.join("\n")) });
  }
  const fields = new Map<string, string | number>([
    ...STATES.map((name) => [name, amount((other) => other === name)] as const),
    ...Object.entries({ waiting: amount(needsUser), total: amount(() => true), state, line: text }),
  ]);
  const wrong = new UsageError(
    `The format is line, tmux, waybar, or a template with any of ${[...fields.keys()].map((name) => `{${name}}`).join(" ")}.`,
  );
  if (!/\{\w+\}/.test(format)) throw wrong;
  return format.replace(/\{(\w+)\}/g, (_, name: string) => {
    if (!fields.has(name)) throw wrong;
    return String(fields.get(name));
  });
}
