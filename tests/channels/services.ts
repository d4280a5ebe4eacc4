import { createECDH, createPublicKey, randomBytes, verify } from "node:crypto";
import ece from "http_ece";
import { TlsClient } from "../harness/device";
import { NTFY, NTFY_TOKEN, startNtfy } from "./ntfy-server";

const TOKEN = "4242:made-up_TOKEN";
const USER = 77;
const TELEGRAM_METHODS = ["getMe", "getUpdates", "sendMessage", "editMessageText", "answerCallbackQuery"];

const retryAfter = (status) => (status === 429 ? { "Retry-After": "2" } : {});

/** Sets how long a Mac has had no input, which `ioreg` gives in nanoseconds. On Linux a sandbox has no desktop. */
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
      this.received.push(await this.accept(body, request));
      return this.success();
    } catch (error) {
      return error instanceof Response ? error : new Response(String(error), { status: 400 });
    }
  }

  revoked = 401;
  refuse = (status) => new Response(`No such token: ${TOKEN}`, { status, headers: retryAfter(status) });
  success = () => new Response(null, { status: 204 });
}

/** `refusal` is the name of the rule, or the service's own answer to a breach of it. */
function demand(holds, refusal) {
  if (!holds) throw refusal instanceof Response ? refusal : new Error(refusal);
}

/** The real ntfy, behind a relay that adds the faults which it cannot be asked to have. */
class Ntfy extends Service {
  static programs = [NTFY];
  #server;
  #token;

  constructor(sandbox) {
    super(sandbox);
    this.#server = startNtfy(sandbox);
  }

  async add(...flags) {
    await this.#server;
    return this.sandbox.json("channels", "add", "ntfy", `${this.url}/made-up_TOKEN`, "--token", NTFY_TOKEN, ...flags);
  }

  /** From a revocation on, ntfy is shown a token that it does not know. */
  answer(request) {
    if (this.faults[0] === "revoked") this.#token = `Bearer tk_${this.faults.shift()}`;
    return super.answer(request);
  }

  /** ntfy answers with the message as its subscribers get it. */
  async accept(body, { url, method, headers }) {
    const passed = new Headers(headers);
    if (this.#token) passed.set("Authorization", this.#token);
    const reply = await fetch((await this.#server).url + new URL(url).pathname, { method, body, headers: passed });
    demand(reply.ok, reply);
    return { ...(await reply.json()), topic: undefined };
  }
}

/** A receiver of the user's own, which checks the signature as docs/channels.md describes it. */
class Webhook extends Service {
  format = "json";
  revoked = 404;

  add(...flags) {
    const options = ["--format", this.format, "--secret", TOKEN, ...flags];
    return this.sandbox.json("channels", "add", "webhook", `${this.url}/${TOKEN}`, ...options);
  }

  accept(body, { headers }) {
    const signature = new Bun.CryptoHasher("sha256", TOKEN).update(body).digest("hex");
    demand(headers.get("X-Beckon-Signature") === `sha256=${signature}` && JSON.parse(body).id, "a signature and an id");
    return JSON.parse(body);
  }
}

/**
 * From docs.slack.dev: "Sending messages using incoming webhooks" for the errors, "Text object" for the length,
 * "Formatting message text" for the control characters, "Unfurling links in messages", and "Rate limits".
 */
class Slack extends Webhook {
  format = "slack";
  /** What Slack would have done besides showing the text. */
  effects = [];

  accept(body) {
    const message = JSON.parse(body);
    const { text, blocks = [] } = message;
    const objects = blocks.map((block) => block.text);
    demand(text || blocks.length > 0, new Response("no_text", { status: 400 }));
    const fits = blocks.length <= 50 && objects.every(({ text }) => text.length >= 1 && text.length <= 3_000);
    demand(fits, new Response("invalid_payload", { status: 400 }));
    const all = [text, ...objects.map((object) => object.text)].join("\n");
    if (/[<>]|&(?!amp;|lt;|gt;)/.test(all)) this.effects.push("control characters");
    if (message.mrkdwn !== false || objects.some(({ type }) => type !== "plain_text")) this.effects.push("markup");
    if (all.includes("://") && !(message.unfurl_links === false && message.unfurl_media === false))
      this.effects.push("a preview");
    return message;
  }

  refuse = (status) =>
    new Response({ 404: "no_service", 500: "rollup_error" }[status], { status, headers: retryAfter(status) });
  success = () => new Response("ok");
}

/** From discord/discord-api-docs: "Execute Webhook", the JSON error codes, and "Rate Limits". */
class Discord extends Webhook {
  format = "discord";
  effects = [];

  accept(body, { headers }) {
    const message = JSON.parse(body);
    const { content, allowed_mentions, flags } = message;
    const error = (code) => Response.json({ code }, { status: 400 });
    demand(content, error(50_006));
    demand(content.length <= 2_000 && headers.get("Content-Type") === "application/json", error(50_035));
    if (allowed_mentions?.parse.length !== 0) this.effects.push("mentions");
    if (!/^```((?!```).)*```$/s.test(content)) this.effects.push("markup");
    if (content.includes("://") && !(flags & 4)) this.effects.push("a preview");
    return message;
  }

  refuse = (status) =>
    Response.json({ 404: { code: 10_015 }, 429: { retry_after: 2 } }[status] ?? {}, {
      status,
      headers: retryAfter(status),
    });
}

/**
 * From tdlib/telegram-bot-api: Client.cpp for the methods and their errors, and Query.cpp for the 429. The limits of
 * 4,096 characters and of 64 bytes of button data are those of the Bot API's reference.
 */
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

  /** Resolves once Beckon has dealt with the update, which it shows by asking for later ones. */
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
    if (!TELEGRAM_METHODS.includes(method)) return this.refuse(404);
    if (/^(send|edit)Message/.test(method) && !(body.text?.trim() && body.text.length <= 4096)) return this.refuse(400);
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
    demand(message.chat_id === USER && !message.parse_mode, "limits");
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

/** The stand-ins are listed by the channel's `kind`, and then by its format. */
export const SERVICES = {
  push: Push,
  ntfy: Ntfy,
  telegram: Telegram,
  webhook: Webhook,
  "webhook slack": Slack,
  "webhook discord": Discord,
  command: Command,
};
