// The code that Beckon's plugins (opencode.ts and pi.ts) share. A plugin writes its events to the spool, as the hook
// script does, and takes answers and replies on a socket of its own.
// This runs inside an agent, so nothing here may throw, print or keep the agent alive.
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer, type Server, type Socket } from "node:net";
import { join } from "node:path";
import type { PluginCommand } from "../src/agents/shared/plugin";
import type { PluginAbout, PluginHappening } from "../src/agents/shared/plugin-event";

/** `beckon setup` puts this at the top of the installed file. */
declare const BECKON: { home: string; agent: string; variables: string[] };

const SPOOL_KEPT = 2_000;
const EVENTS_BETWEEN_TRIMS = 61;
const LONGEST_SOCKET_PATH = 103;

/** Carries out a command from the daemon. Returns false if the request that the command answers is over. */
export type OnCommand = (command: PluginCommand) => Promise<boolean> | boolean;

export interface Bridge {
  report(about: PluginAbout, happening: PluginHappening): void;
  close(): void;
}

export function openBridge(onCommand: OnCommand): Bridge {
  const spool = join(BECKON.home, "spool");
  // One process can load a plugin several times.
  const name = `${process.pid}.${Math.floor(Math.random() * 1e6)}`;
  const path = join(BECKON.home, "held", `${name}.sock`);
  const socketPath = Buffer.byteLength(path) <= LONGEST_SOCKET_PATH ? path : undefined;
  const variables = BECKON.variables.map((variable) => `${variable}=${process.env[variable] ?? ""}`);
  let server: Server | undefined;
  let count = 0;

  function listen(): void {
    if (!socketPath || existsSync(socketPath)) return;
    server?.close();
    server = createServer((socket) => serve(socket, onCommand)).on("error", () => {});
    server.listen(socketPath).unref();
  }

  return {
    report(about, happening): void {
      try {
        const payload = JSON.stringify({ ...about, ...happening, channel: socketPath });
        const fields = ["beckon-event-1", BECKON.agent, process.pid, ...variables, "", payload, ""];
        writeFileSync(join(spool, `${name}.${count++}`), fields.join("\0"), { mode: 0o600 });
        listen();
        if (count % EVENTS_BETWEEN_TRIMS === 0) trim(spool);
      } catch {
        // Beckon has been removed, or the disk is full.
      }
    },
    close(): void {
      server?.close();
    },
  };
}

function serve(socket: Socket, onCommand: OnCommand): void {
  let line = "";
  socket.setEncoding("utf8").on("error", () => {});
  socket.on("data", async (text) => {
    line += text;
    if (!line.endsWith("\n")) return;
    try {
      socket.end((await onCommand(JSON.parse(line))) ? "ok" : "gone");
    } catch (error) {
      socket.end(error instanceof Error ? error.message : "It failed");
    }
  });
}

/** Deletes the oldest events, which pile up when no daemon empties the spool. */
function trim(spool: string): void {
  const files = readdirSync(spool).map((name) => join(spool, name));
  if (files.length <= SPOOL_KEPT) return;
  const oldestFirst = files.map((file) => ({ file, at: statSync(file).mtimeMs })).sort((a, b) => a.at - b.at);
  for (const { file } of oldestFirst.slice(0, -SPOOL_KEPT)) rmSync(file, { force: true });
}

/** Swallows a handler's errors, so that an event whose shape a newer agent has changed cannot break that agent. */
export function quietly<Args extends unknown[]>(handler: (...args: Args) => void): (...args: Args) => Promise<void> {
  return async (...args) => {
    try {
      handler(...args);
    } catch {
      // Beckon misses one event.
    }
  };
}
