// A Telegram bot. It is bound to the first user who sends it its code, and takes answers and replies only from them.
import * as v from "valibot";
import { clip } from "../../core/text";
import { Failure, messageOf } from "../../system/errors";
import { hashOf, newSecret } from "../../system/tokens";
import { type ChannelContext, type ChannelDriver, DeliveryError, type Message } from "../driver";
import { deliveryErrorOf, post, webAddress } from "../http";
import { bodyOf } from "../message";

/** A message holds 4,096 characters. */
const BODY_LENGTH = 3_800;
const CODE_MS = 900_000;
const POLL_SECONDS = 50;
const CALL_MS = 10_000;
/** Telegram keeps messages for a day, and a reply from long ago would surprise. */
const STALE_SECONDS = 600;

const User = v.object({ id: v.number() });
const Update = v.object({
  update_id: v.number(),
  message: v.fallback(
    v.optional(
      v.object({
        from: User,
        chat: User,
        date: v.optional(v.number()),
        text: v.string(),
        reply_to_message: v.optional(v.object({ message_id: v.number() })),
      }),
    ),
    undefined,
  ),
  callback_query: v.fallback(v.optional(v.object({ id: v.string(), from: User, data: v.string() })), undefined),
});
type Update = v.InferOutput<typeof Update>;
type Call = <Result>(method: string, body: object, signal?: AbortSignal) => Promise<Result>;

function caller(address: string): Call {
  return async <Result>(method: string, body: object, signal = AbortSignal.timeout(CALL_MS)): Promise<Result> => {
    const response = await post(`${address}/${method}`, JSON.stringify(body), {}, signal);
    const reply = (await response.json().catch(() => null)) as {
      result: Result;
      parameters?: { retry_after?: number };
    } | null;
    if (response.status === 409)
      throw new DeliveryError("Another program is using this bot. Give Beckon one of its own.", "later");
    if (!response.ok) throw deliveryErrorOf(response, reply?.parameters?.retry_after);
    if (!reply) throw new DeliveryError("The service's answer was cut off.", "later");
    return reply.result;
  };
}

/** Formats text as code, in which Telegram finds no link, mention or command. */
function asCode(text: string): object {
  return {
    text,
    entities: [{ type: "pre", offset: 0, length: text.length }],
    link_preview_options: { is_disabled: true },
  };
}

/** A button's data holds 64 bytes: the alert's id, and what to do. */
function buttonsFor({ alert, request }: Message): object[][] {
  const button = (text: string, action: string): object => ({ text, callback_data: `${alert.id} ${action}` });
  const showsWhole = bodyOf(alert).length <= BODY_LENGTH;
  if (!request) return [];
  if (request.subject.kind !== "questions")
    return [[...(showsWhole ? [button("Approve", "allow")] : []), button("Deny", "deny")]];
  const [only, ...more] = request.subject.questions;
  return only && showsWhole && more.length === 0
    ? only.options.map(({ label }, index) => [button(clip(label, 60), String(index))])
    : [];
}

function takeButton(data: string, channelContext: ChannelContext): Promise<string> {
  const [message = "", action = ""] = data.split(" ");
  const { subject } = channelContext.requestOf(message);
  if (action === "allow" || action === "deny") return channelContext.answer(message, { decision: action });
  const label = subject.kind === "questions" ? subject.questions[0]?.options[Number(action)]?.label : undefined;
  return channelContext.answer(message, { decision: "allow", answers: [[label ?? ""]] });
}

async function takeMessage(
  { text, date, reply_to_message: about }: NonNullable<Update["message"]>,
  channelContext: ChannelContext,
): Promise<string> {
  if (/^\/status\b/.test(text)) return channelContext.status();
  if (!about) return "Reply to an alert to reach its session, or send /status.";
  if (date && Date.now() / 1000 - date > STALE_SECONDS) return "Your computer was away, so that was not sent.";
  return channelContext.reply(String(about.message_id), text);
}

async function takeUpdate(
  { message, callback_query: pressed }: Update,
  call: Call,
  channelContext: ChannelContext,
): Promise<unknown> {
  const { user, code, expires = 0 } = channelContext.state;
  const outcomeOf = async (act: () => Promise<string>): Promise<string> => Promise.try(act).catch(messageOf);
  if (pressed) {
    const text =
      pressed.from.id === user
        ? await outcomeOf(() => takeButton(pressed.data, channelContext))
        : "This bot is not yours.";
    return call("answerCallbackQuery", { callback_query_id: pressed.id, text: clip(text, 200) });
  }
  // Only a private chat is answered, since others would read the answer in a group.
  if (!message || message.chat.id !== message.from.id) return;
  const say = (text: string): Promise<unknown> =>
    call("sendMessage", { chat_id: message.chat.id, ...asCode(clip(text, BODY_LENGTH)) });
  if (message.from.id === user) return say(await outcomeOf(() => takeMessage(message, channelContext)));
  const isCode = hashOf(message.text.replace("/start", "").trim()) === code;
  if (user || Date.now() > Number(expires) || !isCode) return;
  channelContext.remember({ user: message.from.id, code: "" });
  channelContext.report(null);
  return say("Beckon will tell you here when a session needs you.");
}

const UNBOUND = "It is bound to nobody. Send the bot its code, or add the channel again for a new one.";

export const telegram: ChannelDriver<string> = {
  name: "telegram",
  async prepare({ target, token = target[0] ?? "", api = "https://api.telegram.org" }) {
    if (!/^\d+:[\w-]+$/.test(token))
      throw new Failure(
        "bad_request",
        "Give the bot's token, such as 123456:ABC-def. Send /newbot to @BotFather in Telegram for one.",
      );
    const address = `${webAddress(api, "Check --api.").href.replace(/\/$/, "")}/bot${token}`;
    const { username } = await caller(address)<{ username: string }>("getMe", {}).catch((error) => {
      throw new Failure("channel", messageOf(error));
    });
    const code = newSecret(9);
    const url = `https://t.me/${username}?start=${code}`;
    const text = `Within 15 minutes, send @${username} this: /start ${code}\nOr open ${url}`;
    return {
      secrets: address,
      target: `@${username}`,
      state: { code: hashOf(code), expires: Date.now() + CODE_MS },
      next: { text, code },
      guide: { url, steps: [`Within 15 minutes, scan the code to open @${username} in Telegram, and tap Start.`] },
    };
  },
  open(address, channelContext) {
    const call = caller(address);
    if (!channelContext.state.user) channelContext.report(UNBOUND);
    return {
      async send(message, signal) {
        if (!channelContext.state.user) throw new DeliveryError(UNBOUND, "never");
        const text = `${message.alert.title}\n${clip(bodyOf(message.alert), BODY_LENGTH)}`.trimEnd();
        const body = {
          chat_id: channelContext.state.user,
          ...asCode(text),
          reply_markup: { inline_keyboard: buttonsFor(message) },
        };
        const sent = await call<{ message_id: number }>("sendMessage", body, signal);
        return `${sent.message_id} ${text}`;
      },
      settle(receipt, signal) {
        const id = Number.parseInt(receipt, 10);
        const text = receipt.slice(receipt.indexOf(" ") + 1);
        return call(
          "editMessageText",
          { chat_id: channelContext.state.user, message_id: id, ...asCode(`✔ Settled: ${text}`) },
          signal,
        );
      },
      async listen(signal) {
        const poll = {
          offset: channelContext.state.offset,
          timeout: POLL_SECONDS,
          allowed_updates: ["message", "callback_query"],
        };
        const updates = await call(
          "getUpdates",
          poll,
          AbortSignal.any([signal, AbortSignal.timeout(1000 * POLL_SECONDS + CALL_MS)]),
        );
        for (const update of v.parse(v.array(Update), updates)) {
          // The offset is stored first, so that a restart repeats no reply.
          channelContext.remember({ offset: update.update_id + 1 });
          await takeUpdate(update, call, channelContext).catch(() => {});
        }
      },
    };
  },
};
