import { readdirSync } from "node:fs";
import type { Machine } from "../actions/focus";
import { unlessMissing } from "../system/errors";
import { userFact } from "../system/logind";
import type { Environment } from "../system/paths";
import type { Run } from "../system/run";
import { AWAY_SECONDS } from "./presence";

/** Whether a desktop alert would go unseen: the screen is locked or idle, or there is none. */
export async function isDesktopUnattended({ presence, platform, run }: Machine, env: Environment): Promise<boolean> {
  const known = presence();
  if (known) return known.away;
  return platform === "darwin" ? isMacIdle(run) : isLinuxUnattended(run, env);
}

async function isMacIdle(run: Run): Promise<boolean> {
  const { stdout } = await run(["ioreg", "-c", "IOHIDSystem", "-d", "4"]);
  const idleNanoseconds = Number(/"HIDIdleTime" = (\d+)/.exec(stdout)?.[1]);
  return idleNanoseconds / 1e9 >= AWAY_SECONDS;
}

async function isLinuxUnattended(run: Run, env: Environment): Promise<boolean> {
  const session = await userFact("Display", run);
  const wanted = ["Type", "Active", "LockedHint", "IdleHint"].map((name) => `--property=${name}`);
  const properties = session ? (await run(["loginctl", "show-session", session, ...wanted])).stdout : "";
  // A desktop from startx has the type tty and can be locked too, but its idle hint follows only the console.
  if (/^LockedHint=yes/m.test(properties)) return true;
  // A login session is not active while the screen shows another user's, or the login screen.
  if (/^Type=(x11|wayland)/m.test(properties)) return /^(IdleHint=yes|Active=no)/m.test(properties);
  // A login service may have started before the desktop, and so lack its variables.
  const sockets = unlessMissing(() => readdirSync(env.XDG_RUNTIME_DIR ?? "")) ?? [];
  if (sockets.some((name) => name.startsWith("wayland-"))) return false;
  // A service that lingers after the last logout keeps the variables of a desktop that has gone.
  return session === "" || (!env.DISPLAY && !env.WAYLAND_DISPLAY);
}
