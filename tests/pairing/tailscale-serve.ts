// The `serve` and `funnel` commands of the stand-in for Tailscale. Run as `bun tailscale-serve.ts FOLDER ARGUMENTS…`.
// The functions named here are in cmd/tailscale/cli/serve_v2.go, unless another file is given.
import { readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";

const [folder, command, ...args] = process.argv.slice(2);
const read = (name) => JSON.parse(readFileSync(`${folder}/${name}.json`, "utf8"));
const { name, capabilities, operator, shieldsUp } = read("node");
const stored = read("serve");

function fail(text) {
  console.error(text);
  process.exit(1);
}
const failWithHelp = (text) => fail(`error: ${text}\n\ntry \`tailscale ${command} --help\` for usage info`);

// runServeStatus in serve_legacy.go prints the settings as they are, which is `null` at first.
if (args.join(" ") === "status --json") {
  console.log(JSON.stringify(stored, null, 2));
  process.exit(0);
}

const options = {
  bg: { type: "boolean" },
  yes: { type: "boolean" },
  https: { type: "string" },
  "set-path": { type: "string" },
};
const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
if (positionals.length !== 1) fail("Error: invalid argument format");
const [target] = positionals;
const port = values.https ?? "443";
const site = `${name}:${port}`;
const config = { TCP: {}, Web: {}, AllowFunnel: {}, ...stored };
const waitForEver = () => new Promise(() => setInterval(() => {}, 1_000));

// verifyFunnelEnabled in funnel.go runs even for `off`, and waits until an admin has allowed Funnel.
if (command === "funnel" && !(capabilities.includes("https") && capabilities.includes("funnel"))) await waitForEver();

if (target === "reset") writeFileSync(`${folder}/serve.json`, "{}");
else save(target === "off" ? remove() : await add());

/** removeWebServe, and RemoveWebHandler in ipn/serve.go. Without --set-path, every path of the port goes. */
function remove() {
  if (config.TCP[port]?.TCPForward)
    failWithHelp("failed to remove web serve: cannot remove web handler; currently serving TCP");
  const handlers = config.Web[site]?.Handlers ?? {};
  const paths = Object.keys(handlers).filter((path) => (values["set-path"] ?? path) === path);
  if (paths.length === 0) failWithHelp("failed to remove web serve: handler does not exist");
  for (const path of paths) delete handlers[path];
  if (Object.keys(handlers).length === 0) {
    delete config.Web[site];
    delete config.TCP[port];
    delete config.AllowFunnel[site];
  }
  return config;
}

/** applyWebServe overwrites a path without asking, and applyFunnel makes the whole port public or private. */
async function add() {
  if (!values.bg) await waitForEver();
  if (!/^(https?|https\+insecure):\/\/127\.0\.0\.1:\d+$/.test(target))
    failWithHelp("failed apply web serve: invalid URL");
  if (config.TCP[port]?.TCPForward) failWithHelp("failed apply web serve: cannot serve web; already serving TCP");
  // validateServeConfigUpdate in ipn/ipnlocal/serve.go has these two refusals.
  if (Object.values(config.Foreground ?? {}).some(({ TCP }) => TCP[port]))
    fail(`sending serve config: updating config: foreground listener already exists for port ${port}`);
  if (config.TCP[port]?.HTTP)
    fail(`sending serve config: updating config: want to serve "https", but port ${port} is already serving "http"`);
  config.TCP[port] = { HTTPS: true };
  config.Web[site] = { Handlers: { ...config.Web[site]?.Handlers, [values["set-path"] ?? "/"]: { Proxy: target } } };
  if (command === "funnel") config.AllowFunnel[site] = true;
  else delete config.AllowFunnel[site];
  return config;
}

/** serveServeConfig in ipn/localapi/serve.go denies the change, and cli.go adds the advice. */
function save(changed) {
  if (!operator)
    fail(
      `sending serve config: Access denied: serve config denied\n\nUse 'sudo tailscale ${command} ${args.join(" ")}'.\nTo not require root, use 'sudo tailscale set --operator=$USER' once.`,
    );
  // setServeConfigLocked in ipn/ipnlocal/serve.go has this refusal.
  if (shieldsUp && Object.keys(changed.AllowFunnel).length > 0)
    fail("sending serve config: updating config: Unable to turn on Funnel while shields-up is enabled");
  const filled = Object.entries(changed).filter(([, map]) => Object.keys(map).length > 0);
  writeFileSync(`${folder}/serve.json`, JSON.stringify(Object.fromEntries(filled)));
}
