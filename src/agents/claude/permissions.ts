import * as v from "valibot";
import type { Answer, RequestDetail, Subject } from "../../core/model/answer";
import type { HeldHook } from "../../system/held-hook";
import type { Responder } from "../agent";
import { Flag, Text } from "../shared/schemas";
import { contentOfFile, diffOf, type FileContent, notesOn, overwrite } from "../shared/subjects";

type Input = Record<string, unknown>;

const Option = v.object({ label: v.string(), description: Text });
const Questions = v.array(
  v.object({ question: v.string(), header: Text, multiSelect: Flag, options: v.array(Option) }),
);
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

export interface Asked {
  tool: string;
  input: Input;
  suggestions: unknown;
  subagent: boolean;
}

/** Answers a `PermissionRequest` through its held hook. The terminal's own dialog stays usable meanwhile. */
export function responderThrough(hook: HeldHook, asked: Asked): Responder {
  const grants = grantsFor(asked);
  let written: FileContent = "unknown";
  return {
    async prepare(cwd) {
      if (asked.tool === "Write" && v.is(Write, asked.input)) written = await contentOfFile(asked.input.file_path, cwd);
    },
    detail: ({ forOwner = false } = {}) => ({
      ...contentOf(asked, written, forOwner),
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

function contentOf({ tool, input }: Asked, written: FileContent, forOwner: boolean): Omit<RequestDetail, "always"> {
  const showing = (subject: Subject, fields: string[], notes: string[] = []): Omit<RequestDetail, "always"> => ({
    subject,
    notes: [...notes, ...notesOn(input, fields)],
  });
  if (tool === "Bash" && typeof input.command === "string") {
    return showing({ kind: "command", command: input.command }, ["command"]);
  }
  if (tool === "Edit" && v.is(Edit, input)) {
    const diff = diffOf(input.old_string, input.new_string);
    return showing({ kind: "edit", path: input.file_path, diff }, Object.keys(Edit.entries));
  }
  if (tool === "Write" && v.is(Write, input)) {
    const { diff, notes } = overwrite(written, input.content, forOwner);
    return showing({ kind: "edit", path: input.file_path, diff }, Object.keys(Write.entries), notes);
  }
  if (tool === "ExitPlanMode" && typeof input.plan === "string") {
    return showing({ kind: "plan", markdown: input.plan }, ["plan", "planFilePath"]);
  }
  if (tool === "AskUserQuestion" && v.is(Questions, input.questions)) {
    const questions = v.parse(Questions, input.questions).map(({ question, header, multiSelect, options }) => ({
      text: question,
      header: header ?? null,
      multiple: multiSelect ?? false,
      options: options.map(({ label, description = "" }) => ({ label, description })),
    }));
    return { subject: { kind: "questions", questions }, notes: [] };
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
  if (decision === "deny") return { behavior: "deny", message: reason || "The user declined this." };
  const allow = { behavior: "allow", updatedPermissions: always ? grants : undefined };
  if (answers && v.is(Questions, input.questions)) {
    const chosen = input.questions.map(({ question }, index) => [question, answers[index]?.join(", ")]);
    return { ...allow, updatedInput: { ...input, answers: Object.fromEntries(chosen) } };
  }
  // Claude Code ignores the approval of a plan unless it carries `updatedInput`.
  return tool === "ExitPlanMode" ? { ...allow, updatedInput: input } : allow;
}
