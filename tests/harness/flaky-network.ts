// A proxy between a browser and the daemon, with which a test takes the network away or loses one response.
import { connect, createServer } from "node:tls";
import { ownIdentity } from "../../src/pairing/certificate";
import { listen } from "./listen";

/** A browser that got no byte at all would send the request again by itself, and the page would never know. */
const BROKEN_RESPONSE = "HTTP/1.";

export class FlakyNetwork {
  #sockets = new Set();
  #isCut = false;
  #loss = null;

  /** Starts the proxy in front of a running daemon. Its `url` is a pairing link, and `flags` go to `beckon pair`. */
  static async start(sandbox, ...flags) {
    const network = new FlakyNetwork();
    const { cert, key } = await ownIdentity(`${sandbox.tmp}/flaky-network.pem`, ["127.0.0.1"]);
    const server = createServer({ cert, key }, (browser) => network.#relay(browser));
    const port = await listen(sandbox, server);
    sandbox.defer(() => network.cut());
    const { url, loopback } = await sandbox.json("pair", "--url", `https://127.0.0.1:${port}`, ...flags);
    return Object.assign(network, { url, daemonPort: Number(new URL(loopback).port) });
  }

  /** Drops every connection, and each new one until `restore`. */
  cut() {
    this.#isCut = true;
    for (const socket of this.#sockets) socket.destroy();
  }

  restore() {
    this.#isCut = false;
  }

  /**
   * Lets the next request whose path matches reach the daemon, and breaks the connection when the daemon answers.
   * The promise settles at that moment.
   */
  loseNextResponse(pathPattern) {
    return new Promise((resolve) => {
      this.#loss = { pathPattern, resolve };
    });
  }

  #takeLossFor(bytes) {
    const path = /^[A-Z]+ (\S+) HTTP\/1/.exec(bytes.toString("latin1"))?.[1];
    const loss = this.#loss;
    if (!loss || !path?.match(loss.pathPattern)) return null;
    this.#loss = null;
    return loss;
  }

  #relay(browser) {
    browser.on("error", () => {});
    if (this.#isCut) return browser.destroy();
    const daemon = connect({ host: "127.0.0.1", port: this.daemonPort, rejectUnauthorized: false });
    daemon.on("error", () => {});
    this.#sockets.add(browser);
    let loss = null;
    browser.on("data", (bytes) => {
      loss ??= this.#takeLossFor(bytes);
      daemon.write(bytes);
    });
    daemon.on("data", (bytes) => {
      browser.write(loss ? BROKEN_RESPONSE : bytes);
      if (loss) daemon.destroy();
      loss?.resolve();
    });
    daemon.on("close", () => browser.end());
    browser.on("close", () => {
      this.#sockets.delete(browser);
      daemon.destroy();
    });
  }
}
