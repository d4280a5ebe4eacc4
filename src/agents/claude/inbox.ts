// The reply transport: Claude Code's inbox is the socket through which one of its sessions writes to another.
import { once } from "node:events";
import { join } from "node:path";
import * as v from "valibot";
import type { Details } from "../../core/state/signal";
import type { ReplyTransport } from "../agent";
import { Label, maybe } from "../shared/schemas";
import { settingsIn } from "../shared/settings-file";

export const INBOX_VARIABLES = ["CLAUDE_CODE_MESSAGING_SOCKET", "CLAUDE_CODE_MESSAGING_TOKEN"] as const;

const BYPASS = "bypassPermissions";
const Settings = v.object({ crossSessionInbound: Label, permissions: maybe(v.object({ defaultMode: Label })) });

/** In these cases Claude Code keeps inbox messages from the model on purpose, and would put up a dialog for each. */
function obstacle({ configFolder, permissionMode }: Details, commandLine: string): string | null {
  const settings = configFolder ? settingsIn(join(configFolder, "settings.json"), Settings) : null;
  const policy = settings?.crossSessionInbound;
  if (policy === "accept") return null;
  if (policy === "hold" || policy === "refuse")
    return `Claude Code's inbox is closed, since its crossSessionInbound setting is "${policy}".`;
  const modeAtStart = / --dangerously-skip-permissions\b/.test(commandLine)
    ? BYPASS
    : (/ --permission-mode[ =](\w+)/.exec(commandLine)?.[1] ?? settings?.permissions?.defaultMode);
  return (permissionMode ?? modeAtStart) === BYPASS
    ? "Claude Code holds back its inbox while the session bypasses permissions."
    : null;
}

/** Returns the transport for the inbox that a hook's variables name. The inbox's token stays out of the database. */
export function inboxOf(variables: Record<string, string>): ReplyTransport | undefined {
  const [path, token] = INBOX_VARIABLES.map((name) => variables[name]);
  if (!path?.startsWith("/") || !token) return undefined;
  return {
    variables: Object.fromEntries(INBOX_VARIABLES.map((name) => [name, variables[name] ?? ""])),
    caveat: "It went to Claude Code's inbox, so the model reads it as a teammate's message, not as yours.",
    obstacle,
    async send(content) {
      // `node:net` loads only now, because it would cost the idle daemon memory.
      const { connect } = process.getBuiltinModule("node:net");
      const socket = connect(path);
      await once(socket, "connect");
      const lines = [
        { type: "auth", token },
        { type: "user", message: { role: "user", content } },
      ];
      socket.on("error", () => {}).end(lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
    },
  };
}
