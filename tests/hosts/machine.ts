import { mkdirSync, readlinkSync } from "node:fs";
import { shellWord } from "../../src/core/text";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

let made = 0;

/** Another machine: a home of its own, behind a real sshd in a network namespace of its own. `here` knows it as `name`. */
export async function machineFor(
  here,
  name,
  { shell = "sh", barePath = false, keyInAgent = false, config: more = [] } = {},
) {
  const there = new Sandbox();
  const [subnet, link] = [`10.77.${++made}`, `beckon${made}`];
  const holder = there.spawn(["unshare", "--net", "sleep", "900"]);
  const namespace = (pid) => readlinkSync(`/proc/${pid}/ns/net`);
  await until("its namespace", () => namespace(holder.pid) !== namespace(process.pid));
  const inside = ["nsenter", "--target", String(holder.pid), "--net"];
  const ip = (words, prefix = []) => there.output([...prefix, Bun.which("ip"), ...words.split(" ")]);
  for (const words of [
    `link add ${link} type veth peer name far netns ${holder.pid}`,
    `addr add ${subnet}.1/24 dev ${link}`,
    `link set ${link} up`,
  ])
    await ip(words);
  for (const words of [`addr add ${subnet}.2/24 dev far`, "link set far up", "link set lo up"]) await ip(words, inside);

  const [hostKey, userKey] = ["host", "user"].map((key) => `${there.tmp}/${key}`);
  for (const key of [hostKey, userKey]) await there.output(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key]);
  const { SHELL, TERM, ...env } = { ...there.env, ...(barePath && { PATH: there.bin }) };
  // sshd would start the real user's shell in the real home.
  const passwd = there.write(
    `${there.tmp}/passwd`,
    `root:x:0:0::${there.home}:${Bun.which(shell)}\nsshd:x:100:65534::/run/sshd:/bin/false\n`,
  );
  const settings = [
    `HostKey ${hostKey}`,
    `AuthorizedKeysFile ${userKey}.pub`,
    "StrictModes no",
    "UsePAM no",
    "PidFile none",
    `SetEnv ${Object.entries(env)
      .map((pair) => `"${pair.join("=")}"`)
      .join(" ")}`,
  ];
  const config = there.write(`${there.tmp}/sshd_config`, settings.join("\n"));
  const shadow = there.write(`${there.tmp}/shadow`, "root:*:20000::::::\n");
  const mounts = `mount --bind ${passwd} /etc/passwd && mount --bind ${shadow} /etc/shadow && mount -t tmpfs none /run && mkdir -m 755 /run/sshd`;
  there.spawn(
    [...inside, "unshare", "--mount", "sh", "-c", `${mounts} && exec ${Bun.which("sshd")} -D -e -f ${config}`],
    { stderr: Bun.file(`${there.tmp}/sshd.log`) },
  );

  mkdirSync(here.path(".ssh"), { recursive: true });
  const known = here.path(".ssh", `known-${name}`);
  const entry = [
    `Host ${name}`,
    `HostName ${subnet}.2`,
    "User root",
    `IdentityFile ${keyInAgent ? "none" : userKey}`,
    `UserKnownHostsFile ${known}`,
    ...more,
  ];
  const sshConfig = here.write(".ssh/config", `${here.read(".ssh/config")}${entry.join("\n")}\n`);
  // ssh finds its config through the password file, not through HOME.
  here.program("ssh", `exec ${Bun.which("ssh")} -F ${sshConfig} "$@"`);
  await until(
    () => `sshd: ${there.read(`${there.tmp}/sshd.log`)}`,
    () => there.read(`${there.tmp}/sshd.log`).includes("listening"),
  );
  return Object.assign(there, {
    userKey,
    trust: () => here.write(known, `${subnet}.2 ${there.read(`${hostKey}.pub`)}`),
    setLink: (state) => ip(`link set far ${state}`, inside),
  });
}

/** Makes a trusted host whose daemon runs, and which finds the sandbox's binary as `beckon`. */
export async function runningMachineFor(here, name, { binary, ...options } = {}) {
  const there = await machineFor(here, name, options);
  there.binary = binary ?? there.binary;
  there.trust();
  there.program("beckon", `exec ${there.binary} "$@"`);
  await there.startDaemon();
  return there;
}

/** Starts a working agent in the second window of the tmux session `work`. */
export async function agentInTmux(sandbox, tmux, name) {
  await tmux.open("new-session", "-s", "work", "sleep", "600");
  const pane = await tmux.open("new-window", "sleep", "600");
  const env = { TMUX: `${tmux.socket},1,0`, TMUX_PANE: pane.id };
  const agent = new FakeAgent(sandbox, name, { pid: pane.pid, env });
  await agent.prompt();
  await agent.reaches("working");
  return { ...pane, agent };
}

/** Has every login print `text` on both streams, through sshd's own script and that of each shell. */
export function printAtLogin(there, text) {
  const file = there.write(`${there.tmp}/greeting`, text);
  const greet = there.program("greet", `/bin/cat ${file}; /bin/cat ${file} >&2`);
  there.write(".ssh/rc", `${greet}\n`);
  there.write(".tcshrc", `${greet}\n`);
  there.write(".bashrc", `${greet}\ntrap ${greet} EXIT\n`);
  there.write(".config/fish/config.fish", `${greet}\nfunction part --on-event fish_exit; ${greet}; end\n`);
}

/** Stands in for ssh where only what is behind it matters: each destination is a sandbox on this machine. */
export function withoutNetwork(here, machines, filter = "cat") {
  const cases = Object.entries(machines).map(([name, { env, binary, program }]) => {
    program.call(machines[name], "beckon", `exec ${binary} "$@"`);
    return `${name}) set -- ${Object.entries(env)
      .map((pair) => shellWord(pair.join("=")))
      .join(" ")} sh -c "$3" ;;`;
  });
  here.program(
    "ssh",
    `while [ "$1" != -- ]; do shift; done\ncase $2 in\n${cases.join("\n")}\nesac\n${filter === "cat" ? 'exec env -i "$@"' : `env -i "$@" | ${filter}`}`,
  );
}
