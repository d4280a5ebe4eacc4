import { codeOf, isFailure, messageOf } from "../../system/errors";
import { linesOf } from "../../system/lines";
import { Client } from "../client";
import { print, printJson, warn } from "../output";

const REPLY_MS = 70_000;

/** Another machine's daemon runs this hidden command over ssh. It passes that daemon's calls to this machine's daemon. */
export async function run(): Promise<void> {
  const client = new Client();
  // A login script may have left a line unfinished, and version 0.1.0 would drop the message that joined it.
  print("");

  async function follow(cursor: number | null): Promise<void> {
    try {
      for await (const feed of client.stream(`/feed${cursor === null ? "" : `?since=${cursor}`}`)) printJson({ feed });
      warn("Beckon has stopped there.");
    } catch (error) {
      warn(
        isFailure(error, "not_running")
          ? "Beckon is not running there. Run `beckon start` on it."
          : "Beckon has stopped there.",
      );
    }
    process.exit(1);
  }

  async function forward(id: unknown, route: string, body: object | undefined): Promise<void> {
    try {
      const reply = await (body ? client.post(route, body, REPLY_MS) : client.get(route, REPLY_MS));
      printJson({ id, reply });
    } catch (error) {
      printJson({ id, error: { code: codeOf(error) ?? "failed", message: messageOf(error) } });
    }
  }

  for await (const line of linesOf(Bun.stdin.stream())) {
    const { id, route, body, follow: cursor } = JSON.parse(line);
    if (cursor !== undefined) void follow(cursor);
    else void forward(id, route, body);
  }
  process.exit(0);
}
