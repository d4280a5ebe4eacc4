import type { JSX } from "preact";
import type { Question, Subject } from "../../core/model/answer";
import type { Entry } from "../../core/model/conversation";
import { isPlan } from "../../core/model/session";
import { oneLine } from "../../core/text";
import { Code, languageOf } from "../content/code";
import { Counts, Diff } from "../content/diff";
import { Markdown } from "../content/markdown";
import { Path } from "../content/path";
import { looksLikePath } from "../content/paths";
import { Revealed } from "../content/text";
import { useFiles } from "../request/content";
import { toolName } from "../request/words";
import { Icon } from "../ui/icons";
import { useUnfolded } from "../ui/unfolded";
import { Folded } from "./folded";
import { Images } from "./images";

interface Props {
  session: string;
  call: Entry;
  result: Entry | undefined;
  isFound: boolean;
}

/** A plan and questions are part of the conversation. Any other call is one line, which opens. */
export function Call(props: Props): JSX.Element {
  const { session, call, result, isFound } = props;
  // History keeps no subjects, but a plan's text is the plan.
  const stored: Subject | undefined = isPlan(call.tool ?? null) ? { kind: "plan", markdown: call.text } : undefined;
  const subject = result?.subject ?? call.subject ?? stored;
  return (
    <>
      {subject?.kind === "plan" && (
        <div class="exchange">
          <p class="line">
            <b>Plan</b>
            <Outcome result={result} denied="Rejected" done="Accepted" />
          </p>
          <Folded id={`${session} ${call.id}`} text={subject.markdown} isOpen={isFound}>
            <Markdown text={subject.markdown} />
          </Folded>
        </div>
      )}
      {subject?.kind === "questions" && <Answers questions={subject.questions} result={result} />}
      {subject?.kind !== "plan" && subject?.kind !== "questions" && <ToolUse {...props} />}
      {result?.denied?.reason && (
        <p class="bubble reason">
          <span class="unseen">Your reason: </span>
          <Revealed text={result.denied.reason} prose />
        </p>
      )}
      {result?.images && <Images session={session} ids={result.images} />}
    </>
  );
}

function Outcome({
  result,
  denied,
  done,
}: {
  result: Entry | undefined;
  denied: string;
  done?: string;
}): JSX.Element | null {
  if (result?.denied) return <span class="tag amber">{denied}</span>;
  if (result?.failed) return <span class="tag red">Failed</span>;
  return result && done ? <span class="tag green">{done}</span> : null;
}

function Answers({ questions, result }: { questions: Question[]; result: Entry | undefined }): JSX.Element {
  return (
    <div class="exchange">
      <p class="line">
        <b>{questions.length === 1 ? "Question" : "Questions"}</b>
        <Outcome result={result} denied="Declined" done="Answered" />
      </p>
      <dl>
        {questions.map(({ text }, index) => (
          <>
            <dt>
              <Revealed text={text} prose />
            </dt>
            <dd>
              <Revealed text={result?.answers?.[index] ?? ""} prose />
            </dd>
          </>
        ))}
      </dl>
    </div>
  );
}

function ToolUse({ session, call, result, isFound }: Props): JSX.Element {
  const [isOpen, setOpen] = useUnfolded(`${session} ${call.id}`, isFound);
  const subject = result?.subject ?? call.subject;
  const files = useFiles(subject);
  // Codex applies a patch through its shell.
  const tool = files.length > 0 && call.tool === "Bash" ? "Edit" : (call.tool ?? "");
  const command = subject?.kind === "command" ? subject.command : null;
  const path = files[0]?.path ?? (command === null && looksLikePath(call.text) ? call.text : null);
  // A path that is the whole input is already on the line, and an edit's result only says that it worked.
  const input = path && !call.input?.includes("\n") ? null : call.input || call.text;
  const output = result?.denied || (files.length > 0 && !result?.failed) ? "" : (result?.text ?? "");
  return (
    <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <Icon name="fold" />
        <b class="cut">{oneLine(toolName(tool))}</b>
        {path ? <Path path={path} /> : <code class="cut">{oneLine(call.text, 160)}</code>}
        {files.length > 1 && <span class="tag">+{files.length - 1} more</span>}
        {files.length > 0 && <Counts files={files} />}
        <Outcome result={result} denied="Denied" />
      </summary>
      {isOpen && (
        <div class="opened">
          {files.length > 0 ? (
            <Diff files={files} />
          ) : command !== null ? (
            <Code text={command} language="bash" label="Command" />
          ) : input ? (
            <Code text={input} label="Input" />
          ) : (
            <Path path={path ?? ""} whole />
          )}
          {output !== "" && (
            <Code
              text={output}
              label={result?.failed ? "Error" : "Output"}
              language={path && !result?.failed ? languageOf(path) : ""}
            />
          )}
        </div>
      )}
    </details>
  );
}
