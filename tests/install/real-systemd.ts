// The real systemd and logind, each in a mount namespace that hides the machine's own manager, bus and control groups.
import { until } from "../harness/wait";

const [SYSTEMD, LOGIND] = ["systemd", "systemd-logind"].map((name) => `/lib/systemd/${name}`);
export const SYSTEMD_PROGRAMS = [SYSTEMD, LOGIND, "systemctl", "loginctl", "busctl", "dbus-daemon"];

const BUS = `<busconfig>
  <listen>unix:path=/run/dbus/system_bus_socket</listen>
  <policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy>
</busconfig>`;

/** Runs a script in a new mount namespace, and puts programs on the sandbox's PATH that run in there as well. */
async function inNamespace(sandbox, name, script, programs) {
  const [ready, log] = ["ready", "log"].map((ending) => `${sandbox.tmp}/${name}.${ending}`);
  const hide =
    "mount -t tmpfs none /run; mount -t tmpfs none /sys; mkdir -p /run/systemd/system /sys/fs/cgroup/systemd";
  const child = sandbox.spawn(["unshare", "--mount", "sh", "-ec", `${hide}; echo yes >${ready}\n${script}`], {
    env: { SYSTEMD_LOG_TARGET: "console" },
    stderr: Bun.file(log),
  });
  const awaits = (probe) => until(() => `${name}: ${sandbox.read(log)}`, probe);
  await awaits(() => sandbox.read(ready));
  const inside = ["nsenter", "--target", String(child.pid), "--mount"];
  for (const program of programs) sandbox.program(program, `exec ${inside.join(" ")} ${Bun.which(program)} "$@"`);
  return { child, inside, awaits };
}

/** A `systemd --user` for the sandbox. Its control groups are plain folders, so it sees only a unit's main process. */
export async function realSystemd(sandbox) {
  const { child, inside, awaits } = await inNamespace(
    sandbox,
    "systemd",
    `for group in . init.scope app.slice app.slice/beckon.service; do
  mkdir -p /sys/fs/cgroup/systemd/$group
  : >/sys/fs/cgroup/systemd/$group/cgroup.procs
done
echo 1:name=systemd:/ >/run/cgroup
mount --bind /run/cgroup /proc/$$/cgroup
mount -t tmpfs none /etc/systemd
mount -t tmpfs none /usr/lib/systemd/user
for target in default basic; do echo [Unit] >/usr/lib/systemd/user/$target.target; done
exec ${SYSTEMD} --user`,
    ["systemctl"],
  );
  const systemctl = (...args) => sandbox.run(["systemctl", "--user", ...args]);
  await awaits(async () => (await systemctl("show-environment")).code === 0);
  sandbox.defer(async () => {
    await systemctl("stop", "beckon.service");
    // systemd cannot exit in good order, since that needs units that are hidden from it.
    child.kill("SIGKILL");
  });
  async function show(...names) {
    const { stdout } = await systemctl("show", "beckon.service", `--property=${names.join(",")}`);
    return stdout.trim().split("\n").sort();
  }
  return { inside, show, pid: async () => Number((await show("MainPID"))[0].split("=")[1]) };
}

/** The shell lines that leave a session in logind's state files, where it looks for them after its own restart. */
function sessionFiles(sandbox, { id, uid = 0, user = "root", type, seat }) {
  const file = `/run/systemd/sessions/${id}`;
  const leader = sandbox.spawn(["sleep", "600"]).pid;
  const facts = `UID=${uid} TYPE=${type} CLASS=user LEADER=${leader} SCOPE=session-${id}.scope FIFO=${file}.ref`;
  return `echo NAME=${user} >/run/systemd/users/${uid}
printf '%s\\n' ${facts} ${seat ? `SEAT=${seat}` : ""} >${file}
mkfifo ${file}.ref
exec ${id}<>${file}.ref`;
}

/** A logind on a bus of its own. Each session's id is a digit from 3 up, since it also numbers an open file. */
export async function realLogind(sandbox, ...sessions) {
  const { inside, awaits } = await inNamespace(
    sandbox,
    "logind",
    `mkdir /run/dbus /run/dev /run/systemd/sessions /run/systemd/users
for device in null urandom; do : >/run/dev/$device; mount --bind /dev/$device /run/dev/$device; done
mount --rbind /run/dev /dev
mount -t tmpfs none /var/lib
mkdir /var/lib/systemd
${sessions.map((session) => sessionFiles(sandbox, session)).join("\n")}
dbus-daemon --config-file=${sandbox.write(`${sandbox.tmp}/bus.conf`, BUS)} &
bus=$!
until [ -S /run/dbus/system_bus_socket ]; do sleep 0.02; done
${LOGIND} &
trap "kill $bus $!" TERM
wait`,
    ["loginctl"],
  );
  await awaits(async () => (await sandbox.run(["loginctl", "list-seats"])).code === 0);
  const [name, path] = ["org.freedesktop.login1", `/org/freedesktop/login1/session/_3${sessions[0]?.id}`];
  return {
    linger: () => sandbox.output(["loginctl", "enable-linger", "0"]),
    /** Sets a hint of the first session, as its desktop would. */
    setHint: (hint, value) =>
      sandbox.output([
        ...inside,
        "busctl",
        "call",
        name,
        path,
        `${name}.Session`,
        `Set${hint}Hint`,
        "b",
        String(value),
      ]),
  };
}
