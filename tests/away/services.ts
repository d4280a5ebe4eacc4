import { createECDH, createPublicKey, randomBytes, verify } from "node:crypto";
import ece from "http_ece";
import { TlsClient } from "../phone/device";

const TOKEN = "4242:made-up_TOKEN";
const USER = 77;

/** How long a Mac has had no input, which its `ioreg` gives in nanoseconds. On Linux a sandbox has no desktop at all. */
export function idleFor(sandbox, seconds) {
  sandbox.program("ioreg", `echo '    | |   "HIDIdleTime" = ${seconds * 1e9}'`);
}

/** A stand-in for a service, on loopback. `faults` are its next answers, and `received` what it has accepted. */
class Service {
  received = [];
  faults = [];
  tries = [];

  constructor(sandbox) {
    this.sandbox = sandbox;
    // The user is away, so that alerts come without the delay.
    idleFor(sandbox, 3_600);
    const server = Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      idleTimeout: 0,
      fetch: (request) => this.answer(request),
    });
    sandbox.defer(() => void server.stop(true));
    this.url = `http://127.0.0.1:${server.port}`;
  }

  async answer(request) {
    const body = Buffer.from(await request.arrayBuffer());
    const fault = this.faults.shift();
    this.tries.push(Date.now());
    if (fault === "hang") return new Promise(() => {});
    if (fault) return this.refuse(fault === "revoked" ? this.revoked : fault);
    try {
      this.received.push(this.accept(body, request));
      return this.success();
    } catch (error) {
      return new Response(String(error), { status: 400 });
    }
  }

  revoked = 401;
  refuse = (status) =>
    new Response(`No such token: ${TOKEN}`, { status, headers: status === 429 ? { "Retry-After": "2" } : {} });
  success = () => new Response(null, { status: 204 });
}

function demand(holds, rule) {
  if (!holds) throw new Error(rule);
}

class Ntfy extends Service {
  add = (...flags) =>
    this.sandbox.json("channels", "add", "ntfy", `${this.url}/made-up_TOKEN`, "--token", TOKEN, ...flags);

  accept(body, { url, headers }) {
    const message = JSON.parse(body);
    demand(new URL(url).pathname === "/" && /^[\w-]{1,64}$/.test(message.topic), "JSON goes to the root, with a topic");
    demand(headers.get("Authorization") === `Bearer ${TOKEN}`, "a token");
    demand(
      body.length <= 8192 &&
        Buffer.byteLength(message.message) <= 4096 &&
        message.priority >= 1 &&
        message.priority <= 5,
      "limits",
    );
    return { ...message, topic: undefined };
  }
}

const webhook = (format, check) =>
  class extends Service {
    revoked = 404;
    add = (...flags) =>
      this.sandbox.json(
        "channels",
        "add",
        "webhook",
        `${this.url}/${TOKEN}`,
        "--format",
        format,
        "--secret",
        TOKEN,
        ...flags,
      );

    accept(body, { headers }) {
      const signature = new Bun.CryptoHasher("sha256", TOKEN).update(body).digest("hex");
      demand(headers.get("X-Beckon-Signature") === `sha256=${signature}`, "a signature");
      demand(check(JSON.parse(body)), `${format}'s rules`);
      return JSON.parse(body);
    }
  };

export class Telegram extends Service {
  edits = [];
  toasts = [];
  said = [];
  #updates = [];
  #arrived = () => {};

  async add(...flags) {
    const added = await this.sandbox.json("channels", "add", "telegram", "--token", TOKEN, "--api", this.url, ...flags);
    this.code = added.code;
    await this.say(`/start ${this.code}`);
    return added;
  }

  /** Resolves once Beckon has dealt with it, which it shows by asking for later updates. */
  update(fields) {
    const { promise, resolve } = Promise.withResolvers();
    this.#updates.push({ update: { update_id: this.#updates.length + 1, ...fields }, resolve });
    this.#arrived();
    return promise;
  }

  say(text, { from = USER, replyTo } = {}) {
    const reply_to_message = replyTo && { message_id: replyTo.message_id };
    return this.update({
      message: {
        from: { id: from },
        chat: { id: from, type: "private" },
        date: Date.now() / 1000,
        text,
        reply_to_message,
      },
    });
  }

  press(message, label, from = USER) {
    const { callback_data } = message.reply_markup.inline_keyboard.flat().find(({ text }) => text === label);
    return this.update({ callback_query: { id: "press", from: { id: from }, data: callback_data } });
  }

  async answer(request) {
    const [, token, method] = /^\/bot(.*)\/(\w+)$/.exec(new URL(request.url).pathname);
    const body = await request.clone().json();
    const ok = (result) => Response.json({ ok: true, result });
    if (token !== TOKEN) return this.refuse(401);
    if (method === "sendMessage" && body.reply_markup) return super.answer(request);
    if (method !== "getUpdates") {
      ({ editMessageText: this.edits, answerCallbackQuery: this.toasts, sendMessage: this.said })[method]?.push(
        body.text,
      );
      return ok({ username: "stand_in_bot", message_id: 0 });
    }
    const from = (body.offset ?? 1) - 1;
    for (const { resolve } of this.#updates.slice(0, from)) resolve();
    if (this.#updates.length <= from)
      await new Promise((resolve) => {
        this.#arrived = resolve;
      });
    return ok(this.#updates.slice(from).map(({ update }) => update));
  }

  accept(body) {
    const message = JSON.parse(body);
    demand(message.chat_id === USER && message.text.length <= 4096 && !message.parse_mode, "limits");
    demand(
      message.reply_markup.inline_keyboard.flat().every(({ callback_data }) => Buffer.byteLength(callback_data) <= 64),
      "button data",
    );
    return { ...message, message_id: this.received.length + 1 };
  }

  refuse = (status) =>
    Response.json(
      { ok: false, error_code: status, parameters: status === 429 ? { retry_after: 2 } : undefined },
      { status },
    );
  success = () => Response.json({ ok: true, result: this.received.at(-1) });
}

/**
 * A push service that refuses what Apple's or FCM does, with Apple's statuses and reasons. It also plays the browser,
 * which holds the keys. The rules are from Apple's "Sending web push notifications in web apps and browsers", and from
 * Google's "The Web Push Protocol" and "Web Push: Common Issues and Reporting Bugs".
 */
export class Push extends Service {
  revoked = 403;
  /** The subject of each token that it has accepted, by token. */
  tokens = new Map();
  /**
   * Apple is reported to refuse localhost, .local and .invalid (web-push-libs/web-push#947,
   * 0cv/herdr-mobile-relay#7, alphastorm/omp-session-gateway#173). No report shows it taking a port or an IP address.
   */
  badSubject = /localhost|\.(local|invalid)\b|:\d|^https:\/\/[\d.]+$|\[/;
  #browser = createECDH("prime256v1");
  #auth = randomBytes(16).toString("base64url");
  subscription = {
    endpoint: `${this.url}/made-up_TOKEN`,
    keys: { p256dh: this.#browser.generateKeys("base64url"), auth: this.#auth },
  };

  async add(...flags) {
    return this.subscribe(await TlsClient.paired(this.sandbox), flags.includes("--details"));
  }

  async subscribe(phone, details, headers) {
    this.publicKey = (await (await phone.fetch("/v1/push")).json()).publicKey;
    return phone.post("/v1/push", { subscription: this.subscription, details }, headers);
  }

  async answer(request) {
    const reply = await super.answer(request);
    const [, status, reason] = /^Error: (\d+) (\w+)$/.exec(await reply.clone().text()) ?? [];
    return status ? Response.json({ reason }, { status: Number(status) }) : reply;
  }

  accept(body, { method, headers }) {
    demand(method === "POST", "405 MethodNotAllowed");
    this.#authorize(headers.get("Authorization"));
    demand(/^[1-9]\d*$/.test(headers.get("TTL")), "400 BadTtl");
    demand(/^(very-low|low|normal|high)$/.test(headers.get("Urgency") ?? "normal"), "400 BadUrgency");
    demand(!headers.has("Topic") || /^[\w-]{1,32}$/.test(headers.get("Topic")), "400 BadWebPushTopic");
    demand(body.length <= 4096, "413 PayloadTooLarge");
    demand(headers.get("Content-Encoding") === "aes128gcm", "400 BadWebPushRequest");
    return JSON.parse(ece.decrypt(body, { version: "aes128gcm", privateKey: this.#browser, authSecret: this.#auth }));
  }

  #authorize(header) {
    const [, signed, claims, signature, key] = /^vapid t=([^.]+\.([^.]+))\.([^,]+), ?k=(.*)$/.exec(header) ?? [];
    demand(signed, "403 BadAuthorizationHeader");
    demand(key === this.publicKey, "403 VapidPkHashMismatch");
    const point = Buffer.from(key, "base64url");
    const jwk = { kty: "EC", crv: "P-256", x: point.toString("base64url", 1, 33), y: point.toString("base64url", 33) };
    const signer = { key: createPublicKey({ key: jwk, format: "jwk" }), dsaEncoding: "ieee-p1363" };
    const { aud, exp, sub } = JSON.parse(Buffer.from(claims, "base64url"));
    const secondsLeft = exp - Date.now() / 1000;
    demand(verify("sha256", Buffer.from(signed), signer, Buffer.from(signature, "base64url")), "403 BadJwtToken");
    demand(aud === this.url && secondsLeft > 0 && secondsLeft <= 86_400, "403 BadJwtToken");
    demand(/^(https:\/\/|mailto:)\S+$/.test(sub) && !this.badSubject.test(sub), "403 BadJwtToken");
    this.tokens.set(header, sub);
  }

  success = () => new Response(null, { status: 201 });
}

/** A program that passes its input on, and fails as the service does. */
class Command extends Service {
  ignoresRetryAfter = true;

  add(...flags) {
    const body = `case $(curl -s -o /dev/null -w '%{http_code}' --data-binary @- ${this.url}) in 2*) ;; 429|5*) exit 75 ;; *) echo "$1" >&2; exit 1 ;; esac`;
    return this.sandbox.output([
      this.sandbox.binary,
      "channels",
      "add",
      ...flags,
      "command",
      "--",
      this.sandbox.program(`tell-${new URL(this.url).port}`, body),
      TOKEN,
    ]);
  }

  accept = (body) => JSON.parse(body);
}

/** By kind, and then by format. */
export const SERVICES = {
  push: Push,
  ntfy: Ntfy,
  telegram: Telegram,
  webhook: webhook("json", ({ id }) => id),
  "webhook slack": webhook(
    "slack",
    ({ text, blocks }) =>
      !/[<>]/.test(text) && blocks.every((block) => block.text.type === "plain_text" && block.text.text.length <= 3000),
  ),
  "webhook discord": webhook(
    "discord",
    ({ content, allowed_mentions }) =>
      content.length <= 2000 && content.split("```").length === 3 && allowed_mentions.parse.length === 0,
  ),
  command: Command,
};
