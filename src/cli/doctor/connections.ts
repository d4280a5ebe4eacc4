import { existsSync } from "node:fs";
import type { ChannelInfo } from "../../core/model/channels";
import { macFirewall } from "../../system/firewall";
import { probeKeychain } from "../../system/keychain";
import { tilde } from "../../system/paths";
import { PLATFORM } from "../../system/platform";
import { run } from "../../system/run";
import { Client } from "../client";
import { type Check, check, failure, ok, warning } from "./check";

export const keychain = check("Keychain", async ({ paths }) => {
  const found = await probeKeychain();
  if (found === "silent")
    return warning("It does not answer.", "Answer any dialog that it shows, or log out and in to restart it.");
  const available = found === "available";
  if (!existsSync(paths.secrets))
    return ok(
      available
        ? "The system's is available."
        : "None is running, so secrets would go in a file that only you can read.",
    );
  // A keyring answers even while it is locked, or has no default keyring to store anything in.
  const first = available
    ? "See that your default keyring exists and is unlocked"
    : "Start a keychain, such as gnome-keyring";
  const fix = `${first}, and add those channels again to move them.`;
  return warning(`Channels' secrets are in the file ${tilde(paths.secrets)}, which only you can read.`, fix);
});

/** This check runs even if no device is paired, since a pairing that the firewall blocked leaves none. */
export const firewall = check("Firewall", async () => {
  if (PLATFORM !== "darwin") return null;
  const found = await macFirewall(run);
  if (!found) return ok("It is off.");
  return found.blocks ? warning(found.detail, found.advice) : ok(`${found.detail} ${found.advice}`);
});

/** Push is a channel too, so without any channel no alert reaches a phone whose page is closed. That is no fault. */
export const phone = check("Phone", async ({ paths }) => {
  const reply = await new Client(paths).get<{ channels: ChannelInfo[] }>("/channels").catch(() => null);
  if (!reply || reply.channels.length > 0) return null;
  return ok("No alert reaches a phone yet. The shortest ways are `beckon pair --ntfy` and `beckon pair --telegram`.");
});

/** Makes a check with a finding for each channel or host that the daemon lists. */
function eachOf(name: string, list: "channels" | "hosts", fix: string): Check {
  type Listed = Partial<Record<typeof list, { name: string; problem: string | null }[]>>;
  return {
    name,
    async run({ paths }) {
      const reply = await new Client(paths).get<Listed>(`/${list}`).catch((): Listed => ({}));
      return (reply[list] ?? []).map((one) => ({
        name: `${name} ${one.name}`,
        ...(one.problem ? failure(one.problem, fix) : ok("No fault is known.")),
      }));
    },
  };
}

export const channels = eachOf("Channel", "channels", "Run `beckon channels test` once that is put right.");
export const hosts = eachOf(
  "Host",
  "hosts",
  "Beckon keeps trying. Check that plain ssh gets in, and that Beckon runs there.",
);
