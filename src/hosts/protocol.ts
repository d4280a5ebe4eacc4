// `beckon relay` prints one message of JSON to a line. The relay may be of any version, and is not trusted.
import * as v from "valibot";
import { LOOKS, type State } from "../core/model/session";
import { clip } from "../core/text";

const Text = v.pipe(
  v.string(),
  v.transform((text) => clip(text, 2_000)),
);
const Maybe = v.fallback(v.nullable(Text), null);
const Flag = v.fallback(v.boolean(), false);
const Amount = v.fallback(v.number(), 0);
const Time = v.pipe(
  v.string(),
  v.check((time) => Date.parse(time) > 0),
);
const Id = v.pipe(v.string(), v.regex(/^[^:\p{Cc}]{1,40}:\P{Cc}{1,400}$/u));
const KnownState = v.fallback(
  v.custom<State>((state) => typeof state === "string" && Object.hasOwn(LOOKS, state)),
  "idle",
);
const AgentRequest = v.fallback(
  v.nullable(
    v.object({ id: Id, kind: v.picklist(["approval", "question"]), tool: Maybe, summary: Text, complete: Flag }),
  ),
  null,
);

/** A list whose items are dropped if they do not fit the schema. */
function listOf<Item>(item: v.GenericSchema<unknown, Item>): v.GenericSchema<unknown, Item[]> {
  const items = v.pipe(
    v.array(v.fallback(v.nullable(item), null)),
    v.transform((all) => all.filter((one) => one !== null) as Item[]),
  );
  return v.fallback(items, () => []);
}

const Session = v.object({
  id: Id,
  agent: Text,
  host: Text,
  state: KnownState,
  since: Time,
  title: v.fallback(Text, ""),
  project: v.fallback(Text, ""),
  cwd: Maybe,
  branch: Maybe,
  model: Maybe,
  pid: v.fallback(v.nullable(v.number()), null),
  terminal: v.optional(Maybe),
  request: AgentRequest,
  activity: Maybe,
  lastReply: Maybe,
  error: Maybe,
  subagents: Amount,
  headless: Flag,
  muted: Flag,
  pinned: Flag,
  group: Maybe,
  queued: Amount,
  spend: v.fallback(
    v.nullable(v.object({ tokens: Amount, cost: v.nullable(v.number()), unpricedTokens: Amount })),
    null,
  ),
  context: v.fallback(
    v.nullable(v.object({ tokens: Amount, window: v.nullable(v.number()), percent: v.nullable(v.number()) })),
    null,
  ),
  conflicts: listOf(v.object({ session: Text, path: Text })),
  resume: Maybe,
  can: listOf(v.picklist(["focus", "answer", "send", "interrupt"])),
  cannot: v.fallback(v.record(v.string(), Text), {}),
});

const Question = v.object({
  text: v.string(),
  header: Maybe,
  multiple: Flag,
  options: v.array(v.object({ label: v.string(), description: v.string() })),
});

const LineNumber = v.pipe(v.number(), v.safeInteger());
const HunkStarts = v.fallback(
  v.optional(v.array(v.nullable(v.object({ old: LineNumber, new: LineNumber })))),
  undefined,
);

const Detail = v.object({
  subject: v.variant("kind", [
    v.object({ kind: v.literal("command"), command: v.string() }),
    v.object({ kind: v.literal("edit"), path: v.string(), diff: v.string(), starts: HunkStarts }),
    v.object({ kind: v.literal("plan"), markdown: v.string() }),
    v.object({ kind: v.literal("questions"), questions: v.array(Question) }),
    v.object({ kind: v.literal("tool"), input: v.string() }),
  ]),
  notes: v.array(v.string()),
  always: v.array(v.string()),
});

const Feed = v.object({
  time: Time,
  version: Maybe,
  /** This id tells one run of one daemon from any other. */
  instance: Maybe,
  /** Whether the message lists every live session, as the first one does. Version 0.1.0 does not say. */
  full: v.fallback(v.nullable(v.boolean()), null),
  cursor: v.number(),
  events: listOf(v.object({ cursor: v.number(), time: Time, session: Id, state: KnownState, request: AgentRequest })),
  /** The sessions that have changed. A full message has them all. */
  sessions: listOf(v.object({ session: Session, detail: v.fallback(v.nullable(Detail), null), wait: Maybe })),
});

const RelayMessage = v.union([
  v.object({ feed: Feed }),
  v.object({
    id: v.number(),
    reply: v.optional(v.unknown()),
    error: v.optional(v.object({ code: Text, message: Text })),
  }),
]);

export type Feed = v.InferOutput<typeof Feed>;
export type RelayMessage = v.InferOutput<typeof RelayMessage>;

/**
 * Returns null for a line with no message, such as one that a login script prints.
 * A job that such a script started may print at any time,
 * so a message need not begin its line. It throws for a damaged feed, since no later one repeats what that held.
 */
export function parseRelayMessage(text: string): RelayMessage | null {
  const message = text.slice(Math.max(0, text.search(/\{"(feed":\{|id":\d)/)));
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), RelayMessage), message);
  if (result.success) return result.output;
  if (message.startsWith('{"feed":'))
    throw new Error("Its list of sessions could not be read. Check that no job of its login scripts keeps printing.");
  return null;
}
