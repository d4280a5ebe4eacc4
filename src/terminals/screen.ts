import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Keyboard } from "../core/keyboard";
import { shellWord } from "../core/text";
import type { RunResult } from "../system/run";
import { causeOf } from "../system/run-output";
import { soleClient, WHICH_CLIENT } from "./clients";
import { outputOf, rawKeyboard } from "./keyboard";
import { serverProgram } from "./program";
import { type Terminal, ttyOwnedBy, unreachable } from "./terminal";

/** macOS ships screen 4.00.03, which has no `-Q`. Without that, nothing tells when a command has run. */
const WITHOUT_QUERIES = /^Screen version ([0-3]\.|4\.0+\.)/;
const UPDATE =
  "This screen is too old to take keys or show its screen. Install a newer one, as with `brew install screen`.";

export const screen: Terminal = {
  name: "screen",
  async locate(place, machine) {
    const server = ttyOwnedBy(place, /(^|\/)screen$/i);
    if (!server) return null;
    const { STY: session = "", WINDOW: window = "", SCREENDIR } = place.env;
    if (!session.startsWith(`${server.pid}.`) || !/^\d+$/.test(window)) {
      return unreachable("screen did not say which of its windows this session is in.");
    }
    const program = await serverProgram(server, "screen", machine);
    const run = (...args: string[]): Promise<RunResult> => machine.run([program, ...args], { env: { SCREENDIR } });
    const names = [session, String(server.pid), session.slice(session.indexOf(".") + 1)];
    // The exit status of -ls differs between versions.
    const attachment = async (): Promise<RunResult & { state?: string }> => {
      const listing = await run("-ls", session);
      const state = /\b(attached|detached)\)$/im.exec(listing.stdout.replaceAll("\r", ""))?.[1]?.toLowerCase();
      return { ...listing, state };
    };
    const isOld = WITHOUT_QUERIES.test((await run("-v")).stdout);
    const inWindow = (...args: string[]): Promise<string> =>
      outputOf("screen", run("-S", session, "-p", window, ...args));
    return {
      ...(isOld ? { problem: UPDATE, keyboardFix: UPDATE } : { keyboard: keyboardOf(inWindow) }),
      open: (line) => outputOf("screen", run("-S", session, "-X", "screen", ...line)),
      client: () => soleClient(server, names, machine),
      async focus() {
        const listing = await attachment();
        if (listing.state === "detached") {
          return {
            precision: "none",
            hint: `screen is detached. Attach with: screen -r ${shellWord(session)} -p ${window}`,
          };
        }
        const result = listing.state ? await run("-S", session, "-X", "select", window) : listing;
        if (!listing.state || result.outcome !== "ok") {
          return { precision: "none", hint: `screen did not select the window: ${causeOf(result)}.` };
        }
        const client = await soleClient(server, names, machine);
        return client === null ? { precision: "none", hint: WHICH_CLIENT } : { precision: "pane", client };
      },
      async inFront() {
        if (isOld) return false;
        if ((await attachment()).state !== "attached") return [];
        // The @ keeps the answer off the user's message line.
        const shown = await run("-S", session, "-Q", "@number");
        if (shown.stdout.split(" ")[0] !== window) return [];
        const client = await soleClient(server, names, machine);
        return client === null ? false : [client];
      },
    };
  },
};

/** Text goes through files, because screen expands `^C` and `$HOME` in its arguments. */
function keyboardOf(screen: (...args: string[]) => Promise<string>): Keyboard {
  async function runCommands(...commands: string[][]): Promise<void> {
    for (const command of commands) await screen("-X", ...command);
    // A command returns before it has run, but a query waits its turn.
    await screen("-Q", "@number");
  }
  async function write(bytes: string): Promise<void> {
    await withTemporaryFile(bytes, (file) => runCommands(["readreg", "b", file], ["paste", "b"]));
  }
  function read(): Promise<string> {
    return withTemporaryFile("", async (file) => {
      await runCommands(["hardcopy", file]);
      return readFileSync(file, "utf8");
    });
  }
  return rawKeyboard(write, read);
}

async function withTemporaryFile<T>(content: string, use: (file: string) => Promise<T>): Promise<T> {
  using cleanup = new DisposableStack();
  const folder = cleanup.adopt(mkdtempSync(join(tmpdir(), "beckon-")), (made) => rmSync(made, { recursive: true }));
  const file = join(folder, "text");
  writeFileSync(file, content);
  return await use(file);
}
