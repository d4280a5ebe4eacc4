import { chmodSync, existsSync, rmSync } from "node:fs";
import type { Hono } from "hono";
import { refusalIfFull } from "../system/connections";
import { withSocketName } from "../system/short-path";

const MAX_BODY_BYTES = 1_000_000;

export interface SocketServer {
  /** Listens anew if the socket file has been deleted. */
  listenAgainIfDeleted(): Promise<void>;
  stop(): void;
}

/** The caller holds the daemon's lock, which proves that a socket left at `path` is stale. */
export async function serveOnSocket(path: string, api: Hono): Promise<SocketServer> {
  function fetch(request: Request, server: Bun.Server<undefined>): Response | Promise<Response> {
    server.timeout(request, 0);
    return refusalIfFull(server) ?? api.fetch(request);
  }

  async function listen(): Promise<Bun.Server<undefined>> {
    rmSync(path, { force: true });
    const listening = await withSocketName(path, (unix) =>
      Bun.serve({ unix, maxRequestBodySize: MAX_BODY_BYTES, fetch }),
    );
    chmodSync(path, 0o600);
    return listening;
  }

  let server = await listen();
  return {
    async listenAgainIfDeleted(): Promise<void> {
      if (existsSync(path)) return;
      void server.stop(true);
      server = await listen();
    },
    stop: () => void server.stop(true),
  };
}
