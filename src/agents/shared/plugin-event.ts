// The events that Beckon's plugins in `hooks/` write to the spool.
import * as v from "valibot";
import { AbsolutePath, Flag, Label, SessionId } from "./schemas";

const Id = v.string();
const Option = v.object({ label: v.string(), description: v.optional(v.string(), "") });
const Question = v.object({
  text: v.string(),
  header: v.nullish(v.string(), null),
  multiple: v.optional(v.boolean(), false),
  options: v.array(Option),
});
const Subject = v.variant("kind", [
  v.object({ kind: v.literal("command"), command: v.string() }),
  v.object({ kind: v.literal("edit"), path: v.string(), diff: v.string() }),
  v.object({ kind: v.literal("questions"), questions: v.array(Question) }),
  v.object({ kind: v.literal("tool"), input: v.string() }),
]);
const Lines = v.optional(v.array(v.string()), []);

const Happening = v.variant("event", [
  v.object({ event: v.literal("opened"), replaces: v.boolean() }),
  v.object({ event: v.literal("described") }),
  v.object({ event: v.literal("prompt"), text: v.string() }),
  v.object({ event: v.literal("call"), id: Id, tool: v.string(), input: v.optional(v.unknown()) }),
  /** With no subject, only the terminal can answer. */
  v.object({
    event: v.literal("asked"),
    id: Id,
    tool: v.string(),
    summary: v.string(),
    subject: v.optional(Subject),
    notes: Lines,
    always: Lines,
    carriesReason: v.optional(v.boolean()),
    deniesAll: v.optional(v.boolean()),
  }),
  v.object({ event: v.literal("finished"), id: Id }),
  v.object({
    event: v.literal("ended"),
    outcome: v.picklist(["done", "interrupted", "error"]),
    text: v.optional(v.string()),
  }),
  v.object({ event: v.literal("subagent"), running: v.boolean() }),
  v.object({ event: v.literal("exited") }),
]);

const About = v.object({
  session: SessionId,
  subagent: Label,
  cwd: AbsolutePath,
  title: Label,
  model: Label,
  /** The file or database that holds the conversation. */
  store: AbsolutePath,
  configFolder: AbsolutePath,
  /** The socket on which the plugin takes commands. */
  channel: AbsolutePath,
  headless: Flag,
});

export const PluginEventSchema = v.intersect([About, Happening]);

export type PluginHappening = v.InferInput<typeof Happening>;
export type PluginAbout = { session: string } & Partial<v.InferOutput<typeof About>>;
