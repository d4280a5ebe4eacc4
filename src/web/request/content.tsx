import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Subject } from "../../core/model/answer";
import { Code } from "../content/code";
import { Diff } from "../content/diff";
import { Markdown } from "../content/markdown";
import { type FileDiff, filesOfEdit } from "../content/parse-diff";
import { Revealed } from "../content/text";
import type { Answering } from "./answering";
import type { Asked } from "./asked";
import { Questions } from "./questions";
import { ToolInput } from "./tool-input";
import { toolName } from "./words";

const DESCRIPTION = /^(description|reason): /;

export function useFiles(subject: Subject | undefined): FileDiff[] {
  return useMemo(() => (subject?.kind === "edit" ? filesOfEdit(subject) : []), [subject]);
}

/** The agent's own words on why it asks. */
export function descriptionOf({ detail }: Asked): string | undefined {
  return detail?.notes.find((note) => DESCRIPTION.test(note))?.replace(DESCRIPTION, "");
}

/** All of a request. Its notes come first, since one may lift a sandbox and would be missed after a long command. */
export function RequestContent({
  asked,
  answering,
  hasKeys,
}: {
  asked: Asked;
  answering: Answering;
  hasKeys?: boolean;
}): JSX.Element {
  const { request, detail, session } = asked;
  const files = useFiles(detail?.subject);
  const tool = toolName(request.tool ?? "");
  if (!detail) return <Code text={request.summary} label={tool} wraps />;
  const { subject, notes } = detail;
  const description = descriptionOf(asked);
  const others = notes.filter(
    (note) => note.replace(DESCRIPTION, "") !== description && note !== `cwd: ${session.cwd}`,
  );
  return (
    <>
      {description && (
        <p class="description">
          <Revealed text={description} prose />
        </p>
      )}
      {others.map((note) => (
        <p class="request-note">
          <Revealed text={note} />
        </p>
      ))}
      {subject.kind === "command" && <Code text={subject.command} language="bash" label={tool} wraps />}
      {subject.kind === "edit" && <Diff files={files} />}
      {subject.kind === "plan" && <Markdown text={subject.markdown} />}
      {subject.kind === "tool" && <ToolInput input={subject.input} tool={tool} />}
      {subject.kind === "questions" && (
        <Questions questions={subject.questions} answering={answering} hasKeys={hasKeys} />
      )}
    </>
  );
}
