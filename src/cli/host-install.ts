import { oneLine, shellWord } from "../core/text";
import { beckonOver, HOME_ON_HOST, overSsh, ownOutput } from "../hosts/ssh";
import { lacksBeckon, whyBeckonFailed, whySshFailed } from "../hosts/ssh-failure";
import { Failure } from "../system/errors";
import { PLATFORM } from "../system/platform";
import { findProgram, run } from "../system/run";
import { RELEASE_URL } from "../system/version";

const SSH_MS = 40_000;
const PLATFORMS: Record<string, string> = { "Linux x86_64": "linux x64", "Linux aarch64": "linux arm64" };

async function systemOf(destination: string): Promise<string> {
  const result = await run(overSsh(destination, "uname -sm"), { limitMs: SSH_MS });
  if (result.outcome !== "ok") throw new Failure("unreachable", whySshFailed(result));
  return oneLine(ownOutput(result.stdout) ?? "", 100);
}

/** Starts Beckon on a host. If Beckon is missing there and `mayInstall` agrees, this installs it. */
export async function prepareHost(destination: string, mayInstall: () => boolean): Promise<void> {
  const started = await run(beckonOver(destination, "start"), { limitMs: SSH_MS });
  if (started.outcome === "ok") return;
  if (!lacksBeckon(started)) throw new Failure("unreachable", whyBeckonFailed(started));
  if (!mayInstall())
    throw new Failure("not_installed", `Beckon is not installed on ${destination}. Add --install to install it there.`);

  const system = await systemOf(destination);
  const release = process.env.BECKON_RELEASE_URL ?? RELEASE_URL;
  // A host of the same platform gets a copy of this program, and so needs no network.
  const fits = PLATFORMS[system] === `${PLATFORM} ${process.arch}`;
  if (!fits && !release)
    throw new Failure(
      "unable",
      `This build does not run on ${system}. Set BECKON_RELEASE_URL, or install Beckon there yourself.`,
    );
  const source = shellWord(`release:${release ?? ""}`);
  const script = fits
    ? `${HOME_ON_HOST}; mkdir -p "$h" && s=$(mktemp -d "$h/stage.XXXXXX") && cat >"$s/beckon" && chmod 755 "$s/beckon" && "$s/beckon" install "$s" --system linux --source ${source} --made "$h"; r=$?; rm -rf "$s"; exit $r`
    : `export BECKON_RELEASE_URL=${shellWord(release ?? "")}; i=$(curl -fsSL "$BECKON_RELEASE_URL/install.sh") && sh -c "$i"`;
  const [, ...args] = overSsh(destination, script);
  const child = Bun.spawn([findProgram("ssh") ?? "ssh", ...args], {
    stdin: fits ? Bun.file(process.execPath) : "ignore",
    stdout: "ignore",
    stderr: "pipe",
  });
  const [code, stderr] = await Promise.all([child.exited, child.stderr.text()]);
  if (code !== 0) throw new Failure("failed", `Beckon was not installed there. ${whySshFailed({ code, stderr })}`);
}
