import { writeSync } from "node:fs";
import { emitKeypressEvents } from "node:readline";

/** These escapes switch to the alternate screen, hide the cursor, stop line wrapping and turn on bracketed paste. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h";
const LEAVE = "\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";

export interface Size {
  columns: number;
  rows: number;
}

/** `name` is a character, or a word such as `up`. Pasted text has none, so that it is never taken for commands. */
export interface Key {
  name: string;
  text: string;
}

/** Takes over the terminal until the process exits, however that happens. Only lines that have changed are written. */
export function takeScreen(view: { frame(size: Size): string[]; onKey(key: Key): void }): { redraw(): void } {
  const { stdin, stdout } = process;
  let shown: string[] = [];
  let pasting = false;

  function redraw(): void {
    const lines = view.frame({ columns: stdout.columns, rows: stdout.rows });
    const changes = lines.flatMap((line, row) => (line === shown[row] ? [] : `\x1b[${row + 1}H\x1b[2K${line}`));
    shown = lines;
    if (changes.length > 0) stdout.write(changes.join(""));
  }

  function repaint(): void {
    shown = [];
    redraw();
  }

  function enter(): void {
    stdin.setRawMode(true);
    writeSync(1, ENTER);
    repaint();
  }

  function leave(): void {
    stdin.setRawMode(false);
    writeSync(1, LEAVE);
  }

  emitKeypressEvents(stdin);
  stdin.on("keypress", (text: string | undefined = "", { name = "", ctrl }: { name?: string; ctrl?: boolean }) => {
    if (name.startsWith("paste-")) pasting = name === "paste-start";
    else if (pasting) view.onKey({ name: "", text: text.replace("\r", "\n") });
    else if (ctrl && name === "c") process.exit(0);
    else if (ctrl && name === "z") {
      leave();
      process.kill(process.pid, "SIGTSTP");
      enter();
    } else if (/^\P{Cc}+$/u.test(text)) view.onKey({ name: text, text });
    else view.onKey({ name: ctrl ? `ctrl-${name}` : name, text: "" });
    redraw();
  });
  stdout.on("resize", repaint);
  process.on("exit", leave);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const) process.on(signal, () => process.exit(1));
  enter();
  return { redraw };
}
