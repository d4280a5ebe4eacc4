// Asks the session bus about the program that draws notifications on a Linux desktop.
import type { NotificationServer } from "../../core/model/desktop";
import { askBus } from "../../system/session-bus";
import { clickProblemOf } from "./click-settings";

const BUS = "org.freedesktop.DBus";
const NOTIFICATIONS = "org.freedesktop.Notifications";

export function serverCapabilities(): Promise<string[] | null> {
  return askBus(NOTIFICATIONS, "GetCapabilities");
}

/** The server's connection to the bus, which is a new one after each restart. */
export async function serverConnection(): Promise<string | undefined> {
  return (await askBus(BUS, "GetNameOwner", NOTIFICATIONS))?.[0];
}

/** Returns the server's name and version and any problem with clicks, or null if no server answers. */
export async function describeServer(): Promise<NotificationServer | null> {
  const [information, capabilities] = await Promise.all([
    askBus(NOTIFICATIONS, "GetServerInformation"),
    serverCapabilities(),
  ]);
  if (!information || !capabilities) return null;
  const [name = "", , version = ""] = information;
  if (!capabilities.includes("actions")) {
    const fix = "Turn on actions in its settings, or use a server that has them.";
    return { name, version, clickProblem: { detail: "It reports no clicks.", fix } };
  }
  const pid = Number((await askBus(BUS, "GetConnectionUnixProcessID", NOTIFICATIONS))?.[0]);
  return { name, version, clickProblem: clickProblemOf(name, pid) };
}
