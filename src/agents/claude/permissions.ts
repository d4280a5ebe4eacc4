import * as v from "valibot";
import type { Answer, RequestDetail, Subject } from "../../core/model/answer";
import type { HeldHook } from "../../system/held-hook";
import type { Responder } from "../agent";
import { editOf } from "../shared/diffs";
import { contentOfFile, type FileContent, notesOn, overwrite, replacement } from "../shared/subjects";
import { Questions, questionsOf } from "./questions";

type Input = Record<string, unknown>;

const Edit = v.object({ file_path: v.string(), old_string: v.string(), new_string: v.string() });
const Write = v.object({ file_path: v.string(), content: v.string() });

const Rule = v.object({ toolName: v.string(), ruleContent: v.optional(v.string()) });
const Grant = v.variant("type", [
  v.object({
    type: v.literal("addRules"),
    rules: v.array(Rule),
    behavior: v.literal("allow"),
    destination: v.string(),
  }),
  v.object({ type: v.literal("addDirectories"), directories: v.array(v.string()), destination: v.string() }),
  v.object({ type: v.literal("setMode"), mode: v.literal("acceptEdits"), destination: v.string() }),
]);
type Grant = v.InferOutput<typeof Grant>;

const PLACES: Record<string, string> = {
  session: "for this session",
  localSettings: "in .claude/settings.local.json",
  projectSettings: "in .claude/settings.json",
  userSettings: "in all projects",
};

/** What the model is told of a denial that has no reason. */
export const DECLINED = "The user declined this.";

export interface Asked {
  tool: string;
  input: Input;
  suggestions: unknown;
  subagent: boolean;
}

/** Answers a `PermissionRequest` through its held hook. The terminal's own dialog stays usable meanwhile. */
export function responderThrough(hook: HeldHook, asked: Asked): Responder {
  const grants = grantsFor(asked);
  let present: FileContent = "unknown";
  return {
    async prepare(cwd) {
      const { file_path: path } = asked.input;
      const isEdit = asked.tool === "Write" || asked.tool === "Edit";
      if (isEdit && typeof path === "string") present = await contentOfFile(path, cwd);
    },
    detail: ({ forOwner = false } = {}) => ({
      ...contentOf(asked, present, forOwner),
      always: grants.flatMap(describeGrant),
    }),
    deliver: (answer) =>
      hook.print({
        hookSpecificOutput: { hookEventName: "PermissionRequest", decision: decisionFor(answer, asked, grants) },
      }),
    release: () => hook.release(),
    carriesReason: true,
    mayHideDialog: asked.subagent,
  };
}

function contentOf({ tool, input }: Asked, present: FileContent, forOwner: boolean): Omit<RequestDetail, "always"> {
  const showing = (subject: Subject, fields: string[], notes: string[] = []): Omit<RequestDetail, "always"> => ({
    subject,
    notes: [...notes, ...notesOn(input, fields)],
  });
  if (tool === "Bash" && typeof input.command === "string") {
    return showing({ kind: "command", command: input.command }, ["command"]);
  }
  if (tool === "Edit" && v.is(Edit, input)) {
    const hunks = replacement(present, input.old_string, input.new_string, forOwner);
    return showing(editOf(input.file_path, hunks), Object.keys(Edit.entries));
  }
  if (tool === "Write" && v.is(Write, input)) {
    const { hunks, notes } = overwrite(present, input.content, forOwner);
    return showing(editOf(input.file_path, hunks), Object.keys(Write.entries), notes);
  }
  if (tool === "ExitPlanMode" && typeof input.plan === "string") {
    return showing({ kind: "plan", markdown: input.plan }, ["plan", "planFilePath"]);
  }
  if (tool === "AskUserQuestion" && v.is(Questions, input.questions)) {
    return { subject: { kind: "questions", questions: questionsOf(input) }, notes: [] };
  }
  return { subject: { kind: "tool", input: JSON.stringify(input, null, 2) }, notes: [] };
}

/** Returns what "always" would grant: only grants that Beckon can put into words, and of those the narrowest kind. */
function grantsFor({ tool, input, suggestions }: Asked): Grant[] {
  if (tool === "ExitPlanMode") return [{ type: "setMode", mode: "acceptEdits", destination: "session" }];
  const suggested = (Array.isArray(suggestions) ? suggestions : []).flatMap((suggestion) => {
    const parsed = v.safeParse(Grant, suggestion);
    return parsed.success ? [parsed.output] : [];
  });
  const rules = suggested.filter(({ type }) => type === "addRules");
  if (rules.length > 0) return rules;
  if (tool !== "Bash") return suggested;
  // For a command such as `touch`, Claude Code suggests accepting all edits. A plain command gets its own rule instead.
  if (typeof input.command !== "string" || !/^[\w ./=@+,-]+$/.test(input.command)) return [];
  const rule = { toolName: tool, ruleContent: input.command };
  return [{ type: "addRules", rules: [rule], behavior: "allow", destination: "localSettings" }];
}

function describeGrant(grant: Grant): string[] {
  const place = PLACES[grant.destination] ?? `in ${grant.destination}`;
  if (grant.type === "setMode") return [`Accept all edits ${place}`];
  if (grant.type === "addDirectories") return grant.directories.map((folder) => `Access to ${folder} ${place}`);
  return grant.rules.map(({ toolName, ruleContent }) => `${toolName}${ruleContent ? `(${ruleContent})` : ""} ${place}`);
}

function decisionFor({ decision, always, reason, answers }: Answer, { tool, input }: Asked, grants: Grant[]): object {
  // A denial never sets `interrupt`. If it arrived late, that would kill a command just approved in the terminal.
  if (decision === "deny") return { behavior: "deny", message: reason || DECLINED };
  const allow = { behavior: "allow", updatedPermissions: always ? grants : undefined };
  if (answers && v.is(Questions, input.questions)) {
    const chosen = input.questions.map(({ question }, index) => [question, answers[index]?.join(", ")]);
    return { ...allow, updatedInput: { ...input, answers: Object.fromEntries(chosen) } };
  }
  // Claude Code ignores the approval of a plan unless it carries `updatedInput`.
  return tool === "ExitPlanMode" ? { ...allow, updatedInput: input } : allow;
}
