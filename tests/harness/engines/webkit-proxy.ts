// WebDriver can neither run a script before the page's own nor read the console. So WebKit browses through this
// proxy, which adds such a script to the page, and which refuses requests for any other origin.
import net from "node:net";
import tls from "node:tls";
import { ownIdentity } from "../../../src/pairing/certificate";
import { listen } from "../listen";

/** Runs in the page. What it notes is in the session's storage, and so outlasts a reload. */
function watchForProblems() {
  const note = (problem) => {
    sessionStorage.harnessProblems = JSON.stringify([...JSON.parse(sessionStorage.harnessProblems ?? "[]"), problem]);
  };
  addEventListener("error", ({ message }) => note(message));
  addEventListener("unhandledrejection", ({ reason }) => note(String(reason)));
  addEventListener("securitypolicyviolation", ({ violatedDirective, blockedURI }) =>
    note(`Content Security Policy: ${violatedDirective} refused ${blockedURI}`),
  );
}

/** Runs in the page. GTK's scroll bars lie over the content and swallow taps at its edge, which an iPhone's do not. */
function hideScrollBars() {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync("* { scrollbar-width: none }");
  document.adoptedStyleSheets = [sheet];
}

export const NOTED_PROBLEMS = 'JSON.parse(sessionStorage.harnessProblems ?? "[]")';

const FIRST_SCRIPT = `(${watchForProblems})(); (${hideScrollBars})()`;
const FIRST_SCRIPT_HASH = `'sha256-${Bun.SHA256.hash(FIRST_SCRIPT, "base64")}'`;
const UNCHECKED = { rejectUnauthorized: false };

/** Gives the whole HTTP response for the page. Its policy allows this one script more, and is otherwise the same. */
async function watchedPage(origin) {
  const reply = await fetch(origin, { tls: UNCHECKED, keepalive: false });
  const body = (await reply.text()).replace(
    /<!doctype html>/i,
    (doctype) => `${doctype}<script>${FIRST_SCRIPT}</script>`,
  );
  const headers = [...reply.headers]
    .filter(([name]) => !/^(content-(length|encoding)|transfer-encoding|connection|etag)$/.test(name))
    .map(([name, value]) => `${name}: ${value.replace("script-src", `script-src ${FIRST_SCRIPT_HASH}`)}`);
  const length = `content-length: ${Buffer.byteLength(body)}`;
  return [`HTTP/1.1 ${reply.status} ${reply.statusText}`, ...headers, length, "", body].join("\r\n");
}

/** Each of the two sockets ends with the other. */
function join(browser, server) {
  for (const socket of [browser, server]) socket.on("error", () => {});
  server.on("data", (bytes) => browser.write(bytes));
  server.on("close", () => browser.end());
  browser.on("close", () => server.destroy());
}

/** Passes on every byte as it is, broken responses included, except for a request for the page itself. */
function relay(browser, origin) {
  const { protocol, hostname: host, port } = new URL(origin);
  const server = (protocol === "https:" ? tls : net).connect({ host, port: Number(port), ...UNCHECKED });
  join(browser, server);
  browser.on("data", (bytes) => {
    if (!/^GET (http:\/\/[^/]+)?\/ /.test(bytes.toString("latin1"))) return server.write(bytes);
    watchedPage(origin).then(
      (response) => browser.write(response),
      () => browser.destroy(),
    );
  });
}

/** Starts the proxy, and gives its address. */
export async function startProxy(sandbox, origin, onOutsideRequest) {
  const { cert, key } = await ownIdentity(`${sandbox.tmp}/webkit-proxy.pem`, ["127.0.0.1"]);
  const decrypting = tls.createServer({ cert, key }, (browser) => relay(browser, origin));
  const tlsPort = await listen(sandbox, decrypting);

  function route(browser, head) {
    const target = String(head).split(" ")[1];
    if (target === new URL(origin).host) {
      const tunnel = net.connect(tlsPort, "127.0.0.1");
      join(browser, tunnel);
      browser.on("data", (bytes) => tunnel.write(bytes));
      browser.write("HTTP/1.1 200 OK\r\n\r\n");
    } else if (target.startsWith(`${origin}/`)) {
      relay(browser, origin);
      browser.emit("data", head);
    } else {
      onOutsideRequest(target);
      browser.destroy();
    }
  }

  const front = net.createServer((browser) =>
    browser.on("error", () => {}).once("data", (head) => route(browser, head)),
  );
  return `http://127.0.0.1:${await listen(sandbox, front)}`;
}
