import * as v from "valibot";
import type { Question } from "../../core/model/answer";
import { editOf, unifiedHunks } from "../shared/diffs";
import { type AdapterFact, callOf, parseRecord, questionCall, summaryOf } from "../shared/facts";
import { Label, maybe, Text } from "../shared/schemas";
import { approvalByKeys, questionByKeys } from "./terminal";

export const Permission = v.looseObject({
  kind: v.string(),
  toolCallId: Label,
  intention: Text,
  fullCommandText: Text,
  fileName: Text,
  diff: Text,
  url: Text,
  path: Text,
});

export function permissionAsked(permission: v.InferOutput<typeof Permission>): AdapterFact {
  const { kind, toolCallId: id, intention, fullCommandText: command, fileName: path, diff } = permission;
  const notes = intention ? [`description: ${intention}`] : [];
  if (kind === "shell" && command) {
    const responder = approvalByKeys({ subject: { kind: "command", command }, notes, always: [] }, command);
    return { kind: "asked", call: callOf(id, "bash", command, { shell: true, complete: true }), responder };
  }
  if (kind === "write" && path && diff) {
    const responder = approvalByKeys({ subject: editOf(path, unifiedHunks(diff)), notes, always: [] }, path);
    return { kind: "asked", call: callOf(id, "edit", path), responder };
  }
  const target = permission.url ?? permission.path;
  const responder = target
    ? approvalByKeys({ subject: { kind: "tool", input: target }, notes, always: [] }, target)
    : undefined;
  return { kind: "asked", call: callOf(id, kind, target ?? intention ?? summaryOf(permission)), responder };
}

const Field = v.object({
  type: Label,
  enum: maybe(v.array(v.string())),
  enumNames: maybe(v.array(v.string())),
  oneOf: maybe(v.array(v.object({ title: v.string() }))),
});
const Form = v.object({ message: v.string(), requestedSchema: v.object({ properties: v.record(v.string(), Field) }) });

/** A question is a form. Beckon fills in those that have one field, of text or a single choice. */
export function questionIn(input: unknown): { question: Question; isAnswerable: boolean } | null {
  const form = parseRecord(Form, input);
  if (!form) return null;
  const [field, ...others] = Object.values(form.requestedSchema.properties);
  const labels = field?.oneOf?.map(({ title }) => title) ?? field?.enumNames ?? field?.enum ?? [];
  const question: Question = {
    text: form.message,
    header: null,
    multiple: false,
    options: labels.map((label) => ({ label, description: "" })),
  };
  return { question, isAnswerable: field?.type === "string" && others.length === 0 };
}

export function questionAsked(id: string | undefined, input: unknown): AdapterFact[] {
  const form = questionIn(input);
  if (!form) return [];
  const responder = form.isAnswerable ? questionByKeys(form.question) : undefined;
  return [{ kind: "asked", call: questionCall(id, [form.question]), responder }];
}
