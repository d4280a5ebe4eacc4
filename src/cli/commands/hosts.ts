import type { HostInfo } from "../../core/model/hosts";
import { Client } from "../client";
import { prepareHost } from "../host-install";
import { agentSocket, offerAgent } from "../key-agent";
import { type JsonOption, print, printJson } from "../output";
import { table } from "../table";
import { UsageError } from "../usage-error";

type Options = JsonOption & { name?: string; install?: boolean };
type Reply = { hosts: HostInfo[] };

export async function run(action: string, host: string | undefined, options: Options): Promise<void> {
  if (action !== "list" && !host) throw new UsageError(`Name the host to ${action}.`);
  const { hosts } = await carryOut(action, host ?? "", options);
  if (options.json) return printJson({ hosts });
  const rows = hosts.map(({ name, status, sessions, version, problem }) => [
    name,
    status,
    String(sessions),
    version ?? "",
    problem ?? "",
  ]);
  print(
    rows.length > 0
      ? table(["HOST", "STATUS", "SESSIONS", "VERSION", ""], rows, { right: [2] })
      : "No hosts. Add one with `beckon hosts add NAME`.",
  );
}

async function carryOut(action: string, host: string, { name, install, json }: Options): Promise<Reply> {
  const client = new Client();
  await offerAgent({ wait: action === "list" });
  const listed = await client.get<Reply>("/hosts");
  if (action === "list") return listed;
  if (action === "remove") return client.post("/hosts/remove", { name: host });
  const question = `Beckon is not on ${host}. Install it there, and set up its agents?`;
  await prepareHost(host, () => install ?? (!json && process.stdin.isTTY && confirm(question)));
  return client.post("/hosts", {
    name: name ?? host.replace(/^ssh:\/\//, ""),
    destination: host,
    agentSocket: agentSocket(),
  });
}
