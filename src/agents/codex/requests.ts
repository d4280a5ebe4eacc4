import * as v from "valibot";
import type { Answer, RequestDetail } from "../../core/model/answer";
import type { ToolCall } from "../../core/state/signal";
import { shellWord } from "../../core/text";
import { type EditSubject, editOfFiles, type Hunk, hunksBetween, unifiedHunks } from "../shared/diffs";
import { callOf, parseRecord } from "../shared/facts";
import { fieldsOf, maybe } from "../shared/schemas";
import { notesOn } from "../shared/subjects";
import { Asking, QUESTION_TOOL, questionsOf, toolCall } from "./calls";

export const Changes = v.array(
  v.object({
    path: v.string(),
    kind: v.object({ type: v.string(), move_path: v.nullish(v.string()) }),
    diff: v.string(),
  }),
);
export type Changes = v.InferOutput<typeof Changes>;

const Command = v.object({ command: v.string(), proposedExecpolicyAmendment: maybe(v.array(v.string())) });

/** These fields only identify a request, or repeat what its subject shows. */
const ROUTINE = [
  "kind",
  "threadId",
  "turnId",
  "itemId",
  "approvalId",
  "startedAtMs",
  "environmentId",
  "command",
  "commandActions",
  "proposedExecpolicyAmendment",
  "proposedNetworkPolicyAmendments",
  "availableDecisions",
];

export interface ServerRequest {
  call: ToolCall;
  detail: RequestDetail;
  resultFor(answer: Answer): object;
}

/** Reads a request that the daemon sends to its clients. Returns null for one that Beckon cannot show whole. */
export function requestOf(
  method: string,
  params: unknown,
  item: { id: string; changes?: Changes },
): ServerRequest | null {
  const notes = notesOn(fieldsOf(params), ROUTINE);
  const decided = ({ decision }: Answer): object => ({ decision: decision === "allow" ? "accept" : "decline" });

  const command = method === "item/commandExecution/requestApproval" && parseRecord(Command, params);
  if (command) {
    const prefix = command.proposedExecpolicyAmendment;
    const script = /^\S*\/(?:ba|z)?sh -l?c (?:'([^']*)'|([\w./-]+))$/.exec(command.command)?.slice(1).find(Boolean);
    const plain = notes.every((note) => /^(reason|cwd): /.test(note));
    return {
      call: toolCall(item.id, "Bash", script ?? command.command, plain),
      detail: {
        subject: { kind: "command", command: script ?? command.command },
        notes,
        always: prefix ? [`Commands that start with ${prefix.map(shellWord).join(" ")}, in all projects`] : [],
      },
      resultFor: (answer) =>
        answer.always
          ? { decision: { acceptWithExecpolicyAmendment: { execpolicy_amendment: prefix } } }
          : decided(answer),
    };
  }

  if (method === "item/fileChange/requestApproval" && item.changes) {
    return {
      call: callOf(item.id, "Edit", item.changes.map((change) => change.path).join("\n")),
      detail: { subject: editOfChanges(item.changes), notes, always: [] },
      resultFor: decided,
    };
  }

  const asking = method === "item/tool/requestUserInput" && parseRecord(Asking, params);
  if (!asking) return null;
  return {
    call: toolCall(item.id, QUESTION_TOOL, params),
    detail: { subject: { kind: "questions", questions: questionsOf(params) }, notes: [], always: [] },
    resultFor: ({ answers }) => ({
      answers: Object.fromEntries(
        answers ? asking.questions.map(({ id }, index) => [id, { answers: answers[index] }]) : [],
      ),
    }),
  };
}

export function editOfChanges(changes: Changes): EditSubject {
  return editOfFiles(
    changes.map(({ path, kind, diff }) => ({
      action: kind.type,
      path,
      movedTo: kind.move_path,
      hunks: hunksOf(kind.type, diff),
    })),
  );
}

/** For a new or a deleted file, `diff` is its content. */
function hunksOf(action: string, diff: string): Hunk[] {
  if (action === "add") return hunksBetween("", diff);
  return action === "delete" ? hunksBetween(diff, "") : unifiedHunks(diff);
}
