import { join } from "node:path";
import { userHome } from "../system/paths";
import { appleProgram } from "../system/platform";
import { findProgram, type RunResult, run } from "../system/run";
import { complaintOf, type Refusal, SERVICE_LIMIT, type ServiceManager } from "./service";

const LAUNCHCTL = appleProgram("/bin/launchctl");
const LABEL = "local.beckon";
const DOMAIN = `gui/${process.getuid?.()}`;
const JOB = `${DOMAIN}/${LABEL}`;

/** `bootout` returns before the job is gone. Until it is, for some five seconds, `bootstrap` fails with one of these. */
const STILL_LEAVING = [5, 37];
const RETRY_FOR_MS = 10_000;
const RETRY_EVERY_MS = 250;

const ALLOW = "Allow Beckon in System Settings > General > Login Items, then run `beckon restart`.";
const ENABLE = `Its job is disabled. Run \`launchctl enable ${JOB}\`. ${ALLOW}`;
const LOG_IN = "Log in at this Mac's screen, since a LaunchAgent runs only there.";

function launchctl(...args: string[]): Promise<RunResult> {
  return run([LAUNCHCTL, ...args], SERVICE_LIMIT);
}

/** Whether this user is logged in at the Mac's screen, and not only over ssh. */
export async function hasDesktop(): Promise<boolean> {
  return (await launchctl("print", DOMAIN)).outcome === "ok";
}

/** Older systems print `true` for a disabled job. */
async function isDisabled(): Promise<boolean> {
  const { stdout } = await launchctl("print-disabled", DOMAIN);
  return ["disabled", "true"].some((word) => stdout.includes(`"${LABEL}" => ${word}`));
}

async function refusalOf(result: RunResult): Promise<Refusal | null> {
  if (result.outcome === "ok") return null;
  // launchctl suggests root, which would be the wrong user.
  const error = complaintOf({ ...result, stderr: result.stderr.replace(/\s*Try re-running .*/, "") });
  if (!(await hasDesktop())) return { error, advice: LOG_IN };
  return { error, advice: (await isDisabled()) ? ENABLE : ALLOW };
}

async function bootstrap(file: string): Promise<Refusal | null> {
  const deadline = Date.now() + RETRY_FOR_MS;
  let result = await launchctl("bootstrap", DOMAIN, file);
  const mayPass = (): boolean => STILL_LEAVING.includes(result.code ?? 0) && Date.now() < deadline;
  // A disabled job fails with the same code, and waiting would not help it.
  if (mayPass() && (await isDisabled())) return refusalOf(result);
  while (mayPass()) {
    await Bun.sleep(RETRY_EVERY_MS);
    result = await launchctl("bootstrap", DOMAIN, file);
  }
  return refusalOf(result);
}

async function bootout(): Promise<void> {
  await launchctl("bootout", JOB);
}

/** Loads the job unless launchd already has it. Unlike `start`, this does not disturb an app that is running. */
export async function ensureLoaded(file: string): Promise<Refusal | null> {
  return (await launchctl("print", JOB)).outcome === "ok" ? null : bootstrap(file);
}

const text = (value: string): string => `<string>${Bun.escapeHTML(value)}</string>`;

export const launchd: ServiceManager = {
  kind: "launchd",
  label: "LaunchAgent",
  isAvailable: async () => findProgram(LAUNCHCTL) !== null,
  fileIn: (env) => join(userHome(env), `Library/LaunchAgents/${LABEL}.plist`),
  sideFolders: () => [],
  // Only a failed exit is restarted, so that Quit and `beckon stop` hold.
  render: ({ command, env }) => `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>Label</key>${text(LABEL)}
  <key>ProgramArguments</key><array>${command.map(text).join("")}</array>
  <key>EnvironmentVariables</key>
  <dict>
${Object.entries(env)
  .map(([name, value]) => `    <key>${name}</key>${text(value)}`)
  .join("\n")}
  </dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>ProcessType</key>${text("Interactive")}
  <key>AssociatedBundleIdentifiers</key><array>${text("local.beckon.menubar")}</array>
</dict>
</plist>
`,
  whyOutOfReach: () => null,
  // launchd reads the file only when the job is bootstrapped, which `start` does.
  load: async () => null,
  // A job that is bootstrapped afresh starts at once. An old one waits until ten seconds after its last start.
  async start(file) {
    await bootout();
    const refusal = await bootstrap(file);
    // launchd sometimes takes a job and leaves it waiting. Without `-k`, this does nothing to one that runs.
    if (!refusal) await launchctl("kickstart", JOB);
    return refusal;
  },
  stop: bootout,
  async checkEnabled() {
    const refusal = await refusalOf(await launchctl("print", JOB));
    if (refusal) return refusal;
    return (await isDisabled()) ? { error: "It is loaded only until you log out.", advice: ENABLE } : null;
  },
  // A job that is loaded and idle is in order, since the user may have opened the app.
  checkRunning: async () => null,
  checkLogout: async () => null,
  unload: bootout,
};
