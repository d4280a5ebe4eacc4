// A stand-in for `systemctl --user`, for failures that the real one cannot be made to have. Its exit statuses follow
// systemctl(1), and its reading of the unit follows "Command lines" in systemd.service(5) and the specifiers in
// systemd.unit(5). Its refusals are those of systemd 252, with which systemd.test.ts compares it.

/** Runs the unit as systemd would: detached, in the home, and with only the environment that its file gives. */
const START = `import configparser, os, shlex, subprocess, sys
unit = configparser.ConfigParser()
unit.read(sys.argv[1])
service = unit["Service"]
env = {"HOME": os.environ["HOME"], "PATH": "/usr/bin:/bin", **dict(pair.split("=", 1) for pair in shlex.split(service["Environment"]))}
command = [word.replace("$$", "$") for word in shlex.split(service["ExecStart"])]
quiet = subprocess.DEVNULL
print(subprocess.Popen(command, env=env, cwd=env["HOME"], stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True).pid)`;

/** `fail(verb, error)` makes that verb fail from then on, or with no error, work again. */
export function standInSystemd(machine) {
  const start = machine.write(`${machine.tmp}/start-unit.py`, START);
  machine.standIn(
    "systemctl",
    `units=~/.config/systemd/user pid='${machine.tmp}/unit.pid' failure="${machine.tmp}/$2.failure"
unit=$units/beckon.service wanted=$units/default.target.wants/beckon.service
end() { [ ! -s "$pid" ] || kill "$(cat "$pid")" 2>/dev/null; rm -f "$pid"; }
fail() { echo "Failed to $2" >&2; exit "$1"; }
needs_unit() { [ -e "$unit" ] || fail "$@"; }
[ -n "$XDG_RUNTIME_DIR" ] || fail 1 "connect to bus: No medium found"
[ ! -s "$failure" ] || { cat "$failure" >&2; exit 1; }
case $* in
  "--user show-environment" | "--user daemon-reload") ;;
  "--user reset-failed beckon.service") needs_unit 1 "reset failed state of unit $3: Unit $3 not loaded." ;;
  "--user enable beckon.service" | "--user enable $unit")
    needs_unit 1 "enable unit: Unit file $3 does not exist."
    mkdir -p "\${wanted%/*}" && ln -sf "$unit" "$wanted" ;;
  "--user is-enabled beckon.service")
    needs_unit 1 "get unit file state for $3: No such file or directory"
    if [ -e "$wanted" ]; then echo enabled; else echo disabled; exit 1; fi ;;
  "--user is-active beckon.service") if [ -e "/proc/$(cat "$pid" 2>/dev/null || echo 0)/exe" ]; then echo active; else echo inactive; exit 3; fi ;;
  "--user restart beckon.service") needs_unit 5 "restart $3: Unit $3 not found."; end; python3 '${start}' "$unit" >"$pid" ;;
  "--user stop beckon.service") [ -s "$pid" ] || needs_unit 5 "stop $3: Unit $3 not loaded."; end ;;
  "--user disable beckon.service") needs_unit 1 "disable unit: Unit file $3 does not exist."; rm -f "$wanted" ;;
  *) refuse ;;
esac`,
  );
  return {
    pid: () => Number(machine.read(`${machine.tmp}/unit.pid`)),
    fail: (verb, error = "") => machine.write(`${machine.tmp}/${verb}.failure`, error),
  };
}
