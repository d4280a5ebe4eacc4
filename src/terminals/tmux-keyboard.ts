import { KEYS, type Key, type Keyboard } from "../core/keyboard";
import { Failure } from "../system/errors";

/** Builds the keyboard of the pane with this id. `tmux` runs a command on its server, and throws if that fails. */
export function tmuxKeyboard(id: string, tmux: (args: string[], input?: string) => Promise<string>): Keyboard {
  // Copy mode swallows keys.
  const leaveCopyMode = ["copy-mode", "-q", "-t", id, ";"];
  const load = (buffer: string): string[] => ["load-buffer", "-b", buffer, "-", ";"];
  const paste = (buffer: string, ...how: string[]): string[] => ["paste-buffer", ...how, "-d", "-b", buffer, "-t", id];
  // Enter is pasted too, because synchronised panes share keys but not pastes.
  const enter = (buffer: string): string[] => ["set-buffer", "-b", buffer, "\n", ";", ...paste(buffer)];
  // Enter with a modifier is sent as bytes. By name, tmux makes it a plain Enter unless the pane wants extended keys.
  const sendKey = (key: Key): string[] => [
    "send-keys",
    "-t",
    id,
    ...(key.endsWith("-Enter") ? ["-l", KEYS[key]] : [key]),
  ];
  async function requireUnsynchronised(): Promise<void> {
    const synchronised = (await tmux(["display", "-p", "-t", id, "#{pane_synchronized}"])).trim() === "1";
    if (synchronised) throw new Failure("terminal", "tmux would send that key to every pane: synchronize-panes is on.");
  }
  return {
    read: () => tmux(["capture-pane", "-p", "-e", "-t", id]),
    async press(key) {
      await requireUnsynchronised();
      await tmux([...leaveCopyMode, ...sendKey(key)]);
    },
    async send(text, pauseMs, submit = "Enter") {
      if (submit !== "Enter") await requireUnsynchronised();
      const buffer = `beckon-${crypto.randomUUID()}`;
      const pasting = [...load(buffer), ...leaveCopyMode, ...paste(buffer, "-p")];
      const submitting = submit === "Enter" ? enter(buffer) : sendKey(submit);
      if (pauseMs === 0) {
        await tmux([...pasting, ";", ...submitting], text);
        return;
      }
      await tmux(pasting, text);
      await Bun.sleep(pauseMs);
      await tmux([...leaveCopyMode, ...submitting]);
    },
  };
}
