// The command-line programs of terminals that cannot run here. Each answers as the source named above it does, and
// refuses what that refuses. `pane.keys` collects what the agent would read.

const RULE = "─".repeat(20);
const DONE = { outcome: "ok" };
/** An empty reply tells the simulation that the pane has come to the front. */
const FOCUSED = "";
const refused = (stderr) => ({ outcome: "failed", stderr });
const pasted = (text) => `\x1b[200~${text.replaceAll("\n", "\r")}\x1b[201~`;

function typed(pane, bytes) {
  pane.keys += bytes;
  return DONE;
}

const after = (args, flag) => (args.includes(flag) ? args[args.indexOf(flag) + 1] : undefined);

/** wezterm/wezterm: `wezterm/src/cli`, and `termwiz/src/render/terminfo.rs` for the `ESC ( B` before each style. */
export const weztermCli =
  (panes) =>
  ({ command: [program, , , verb, ...args], input }, shown, pane) => {
    if (!program.endsWith("/wezterm")) return false;
    if (verb === "list") return panes;
    if (verb === "list-clients") return [{ focused_pane_id: shown ? 7 : 99 }];
    if (after(args, "--pane-id") !== "7") return refused(`pane ${after(args, "--pane-id")} not found`);
    if (verb === "activate-pane") return FOCUSED;
    if (verb === "spawn") return "8";
    if (verb === "send-text") return typed(pane, args.includes("--no-paste") ? input : pasted(input));
    if (verb !== "get-text") return refused(`error: unrecognized subcommand '${verb}'`);
    return [RULE, "❯ a draft\x1b(B\x1b[0;7m \x1b(B\x1b[m", RULE, "\x1b(B\x1b[m"].join("\r\n");
  };

/** Escape as the kitty keyboard protocol spells it, which is how an agent in cmux reads that key. */
export const CMUX_ESCAPE = "\x1b[27u";
const CMUX_KEYS = { enter: "\r", escape: CMUX_ESCAPE, "shift+enter": "\x1b[13;2u", "ctrl+c": "\x03" };

/** manaflow-ai/cmux: `docs/cli-contract.md`, and `TerminalSurface+Input.swift` for what becomes of text and keys. */
export const cmuxCli =
  ({ surface, other, hasPaste = true, automation = true }) =>
  ({ command: [program, ...args], input }, shown, pane) => {
    if (!program.endsWith("/bin/cmux")) return false;
    if (args[0] === "paste" && !hasPaste) return refused("Error: Unknown command: paste");
    if (args.includes("--help")) return "Usage: cmux paste [flags] [--] [text | -]\n  --submit";
    if (!automation) return refused("Error: Access denied");
    if (args.includes("identify")) return { focused: { surface_id: shown ? surface : other } };
    if (args[0] === "new-workspace") return DONE;
    const params = args[0] === "rpc" ? JSON.parse(args[2]) : { surface_id: after(args, "--surface") };
    if (params.surface_id !== surface) return refused("Error: not_found: Surface not found");
    if (args[0] === "read-screen") return [RULE, "❯ a draft", RULE].join("\n");
    if (args[0] === "paste") return typed(pane, pasted(input) + (args.includes("--submit") ? "\r" : ""));
    if (args[1] === "surface.send_text") return typed(pane, params.text.replaceAll("\x1b", CMUX_ESCAPE));
    return params.key in CMUX_KEYS ? typed(pane, CMUX_KEYS[params.key]) : refused("Error: Unknown key");
  };

/** zellij-org/zellij: `zellij-utils/src/cli.rs`, its changelog for the versions, and `panes/grid.rs` for the dump. */
export const zellijCli =
  (version, title) =>
  ({ command: [program, first, , verb, ...args] }, shown, pane) => {
    if (!program.endsWith("/zellij")) return false;
    if (first === "--version") return `zellij ${version}`;
    if (verb === "list-clients")
      return `CLIENT_ID ZELLIJ_PANE_ID RUNNING_COMMAND\n1         terminal_${shown ? 3 : 30}     sh ${title}`;
    if (verb === "list-panes") return [{ id: 3, is_plugin: false, tab_position: 1 }];
    if (verb === "go-to-tab" || verb === "new-tab") return DONE;
    if (verb === "focus-pane-id") return version === "0.44.0" ? refused(`error: Found argument '${verb}'`) : FOCUSED;
    if (after(args, "--pane-id") !== "terminal_3") return refused("Pane not found");
    if (verb === "write-chars") return typed(pane, after(args, "--"));
    if (verb === "dump-screen") return pane.scrolledBack ? "long ago" : [RULE, "❯ a draft\x1b[m", RULE].join("\n");
    if (verb !== "scroll-to-bottom") return refused(`error: Found argument '${verb}'`);
    pane.scrolledBack = false;
    return DONE;
  };

/** kovidgoyal/kitty 0.48: `kitty/rc`, and `kitty/line.c` for text that is reported inside a sequence. */
export const kittyCli =
  (shell, title) =>
  ({ command: [, at, , , verb, ...args], input }, shown, pane) => {
    if (at !== "@") return false;
    const windows = [{ id: 7, pid: shell, is_focused: shown, title }];
    if (verb === "ls") return [{ is_focused: shown, tabs: [{ is_focused: shown, windows }] }];
    if (verb === "launch") return "8";
    // It succeeds even when it sends the text nowhere.
    if (verb === "send-text") return after(args, "--match") === "id:7" ? typed(pane, input) : DONE;
    if (after(args, "--match") !== "id:7") return refused("Error: No matching windows for expression");
    if (verb === "focus-window") return FOCUSED;
    if (verb === "get-text")
      return pane.scrolledBack ? "long ago" : [RULE, "\x1b[m\x1b]66;w=1;❯\x07 a draft", RULE].join("\n");
    if (verb !== "scroll-window") return refused(`Error: Unknown command: ${verb}`);
    pane.scrolledBack &&= args.at(-1) !== "end";
    return DONE;
  };
