import { condaProgram } from "../harness/tools";
import { until } from "../harness/wait";

export const NTFY = condaProgram("ntfy");
/** ntfy's tokens have 32 characters and this prefix. */
export const NTFY_TOKEN = "tk_made-up_TOKEN".padEnd(32, "0");

/** The real ntfy on loopback, closed to all but the user `ada`. It has no upstream, so nothing leaves the machine. */
export async function startNtfy(sandbox, { password = "made-up", ...settings } = {}) {
  const free = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  const address = `127.0.0.1:${free.port}`;
  const config = sandbox.write(`ntfy/${free.port}.yml`, {
    "listen-http": address,
    "auth-file": sandbox.path(`ntfy/${free.port}.db`),
    "auth-default-access": "deny-all",
    "auth-users": [`ada:${await Bun.password.hash(password, { algorithm: "bcrypt", cost: 10 })}:user`],
    "auth-access": ["ada:made-up*:rw"],
    "auth-tokens": [`ada:${NTFY_TOKEN}`],
    ...settings,
  });
  free.stop(true);
  sandbox.spawn([NTFY, "serve", "--config", config], { stderr: Bun.file(`${config}.log`) });
  const url = `http://${address}`;
  await until(
    () => `ntfy: ${sandbox.read(`${config}.log`)}`,
    () => fetch(`${url}/v1/health`).catch(() => null),
  );
  /** What a subscriber of the topic gets. */
  const messages = async (topic) => {
    const reply = await fetch(`${url}/${topic}/json?poll=1`, { headers: { Authorization: `Bearer ${NTFY_TOKEN}` } });
    return reply.ok ? Bun.JSONL.parse(await reply.text()) : [];
  };
  return { url, address, messages };
}
