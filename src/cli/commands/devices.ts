import type { Device } from "../../core/model/pairing";
import { shortDuration } from "../../core/text";
import { Client } from "../client";
import { type JsonOption, pad, print, printJson } from "../output";
import { UsageError } from "../usage-error";

export async function run(
  verb: string,
  device: string | undefined,
  options: JsonOption & { all?: boolean },
): Promise<void> {
  if (verb === "revoke") return revoke(device, options);
  const reply = await new Client().get<{ devices: Device[] }>("/devices");
  if (options.json) return printJson(reply);
  if (reply.devices.length === 0) return print("No device is paired. Pair one with `beckon pair`.");
  const row = (id: string, scope: string, seen: string, name: string): string =>
    `${pad(id, 10)}${pad(scope, 9)}${pad(seen, 11)}${name}`;
  const rows = reply.devices.map(({ id, scope, lastSeenAt, name, local }) =>
    row(
      id,
      scope,
      `${shortDuration(Date.now() - Date.parse(lastSeenAt))} ago`,
      local ? `${name} (this computer)` : name,
    ),
  );
  print([row("ID", "SCOPE", "LAST SEEN", "NAME"), ...rows].join("\n"));
}

async function revoke(device: string | undefined, { all, json }: JsonOption & { all?: boolean }): Promise<void> {
  const isNamed = device !== undefined;
  if ((isNamed && all) || (!isNamed && !all))
    throw new UsageError("Name one device, or give --all. `beckon devices` lists them.");
  const reply = await new Client().post<{ revoked: Device[] }>("/devices/revoke", { device: device ?? null });
  if (json) printJson(reply);
  else print(reply.revoked.map(({ name, id }) => `Revoked ${name} (${id}).`).join("\n") || "No device was paired.");
}
