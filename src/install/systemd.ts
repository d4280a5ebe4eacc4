import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { shellWord } from "../core/text";
import { userFact } from "../system/logind";
import { userHome } from "../system/paths";
import { run } from "../system/run";
import { complaintOf, type Refusal, SERVICE_LIMIT, type ServiceManager } from "./service";

const UNIT = "beckon.service";

/** This folder exists only where systemd has booted the machine. */
const BOOTED = "/run/systemd/system";

const LOOK = `See \`systemctl --user status ${UNIT}\`, then run \`beckon restart\`.`;

/** The advice gives the file's path, since systemd looks for units under its own XDG_CONFIG_HOME and not the shell's. */
const howToEnable = (file: string): string => `Run \`systemctl --user enable ${shellWord(file)}\`.`;

async function systemctl(args: string[], advice = LOOK): Promise<Refusal | null> {
  const result = await run(["systemctl", "--user", ...args], SERVICE_LIMIT);
  if (result.outcome === "ok") return null;
  // systemctl's queries answer with one word, such as `disabled`.
  return { error: complaintOf({ ...result, stdout: result.stdout && `The unit is ${result.stdout.trim()}` }), advice };
}

/** systemd reads C escapes inside double quotes, as JSON writes them, and expands `%` everywhere. */
const quoted = (value: string): string => JSON.stringify(value).replaceAll("%", "%%");

export const systemd: ServiceManager = {
  kind: "systemd",
  label: "systemd user unit",
  isAvailable: async () => (await systemctl(["show-environment"])) === null,
  whyOutOfReach: (env) =>
    existsSync(BOOTED) && !env.XDG_RUNTIME_DIR
      ? "This shell has no XDG_RUNTIME_DIR, as after su or sudo, so it cannot reach systemd. Log in as this user directly, and run the installer there."
      : null,
  fileIn: (env) => join(env.XDG_CONFIG_HOME || join(userHome(env), ".config"), "systemd/user", UNIT),
  sideFolders: (file) => [join(dirname(file), "default.target.wants")],
  // The command goes through `env`, because systemd refuses a program whose own path has a quote in it.
  // `$` is doubled, since versions before 242 refuse the prefix that turns its expansion off.
  // The default limit of 5 starts in 10 s never ends retries that are 2 s apart.
  // A tmux server that the daemon starts joins the unit. KillMode keeps its agents alive when the daemon ends, and
  // OOMPolicy keeps the daemon alive when one of them runs out of memory.
  render: ({ command, env }) => `[Unit]
Description=Beckon
StartLimitIntervalSec=60
StartLimitBurst=5

[Service]
ExecStart=/usr/bin/env -- ${command.map((word) => quoted(word).replaceAll("$", () => "$$")).join(" ")}
Environment=${Object.entries(env)
    .map(([name, value]) => quoted(`${name}=${value}`))
    .join(" ")}
Restart=on-failure
RestartSec=2
KillMode=process
OOMPolicy=continue

[Install]
WantedBy=default.target
`,
  async load(file, isNew) {
    await systemctl(["daemon-reload"]);
    return isNew ? systemctl(["enable", file], howToEnable(file)) : null;
  },
  async start() {
    // After several failed starts, as of a broken upgrade, systemd refuses another.
    await systemctl(["reset-failed", UNIT]);
    return systemctl(["restart", UNIT]);
  },
  async stop() {
    await systemctl(["stop", UNIT]);
  },
  checkEnabled: (file) => systemctl(["is-enabled", UNIT], howToEnable(file)),
  checkRunning: () => systemctl(["is-active", UNIT]),
  async checkLogout(env) {
    if (!env.SSH_CONNECTION || (await userFact("Linger", run)) !== "no") return null;
    return {
      error: "systemd ends Beckon, and any tmux server that it started, soon after your last logout.",
      advice: "Run `loginctl enable-linger` to keep them running.",
    };
  },
  async unload() {
    // `disable --now` would unlink a linked unit first, and then stop it without its KillMode.
    await systemctl(["stop", UNIT]);
    await systemctl(["disable", UNIT]);
  },
};
