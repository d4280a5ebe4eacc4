import type { JSX } from "preact";
import { plainText } from "../../core/display/plain-text";
import { count, oneLine } from "../../core/text";
import { Lines } from "../content/code";
import { FileName } from "../content/diff";
import type { Asked } from "./asked";
import { descriptionOf, useFiles } from "./content";
import { endsOf } from "./ends";
import { fieldsOf } from "./tool-input";
import { planTitle } from "./words";

const FILES_NAMED = 3;
const PREVIEW_LENGTH = 300;

/** A few lines that say what a request is, where it is too long to show. Nothing can be approved from these. */
export function Preview({ asked }: { asked: Asked }): JSX.Element {
  const subject = asked.detail?.subject;
  const files = useFiles(subject);
  switch (subject?.kind) {
    case "command":
      return <CommandEnds command={subject.command} description={descriptionOf(asked)} />;
    case "edit":
      return (
        <>
          {files.slice(0, FILES_NAMED).map((file) => (
            <p class="file-line">
              <FileName file={file} />
            </p>
          ))}
          {files.length > FILES_NAMED && <p class="note">And {count(files.length - FILES_NAMED, "more file")}</p>}
        </>
      );
    case "plan":
      return (
        <>
          <p class="description cut">{oneLine(planTitle(subject.markdown), PREVIEW_LENGTH)}</p>
          <p class="clamp note">
            {oneLine(plainText(subject.markdown.trim().replace(/^.*/, "").slice(0, 2_000)), PREVIEW_LENGTH)}
          </p>
        </>
      );
    case "questions":
      return (
        <>
          {subject.questions.slice(0, 4).map(({ text }) => (
            <p class={subject.questions.length > 1 ? "cut" : "clamp"}>{oneLine(text, PREVIEW_LENGTH)}</p>
          ))}
        </>
      );
    case "tool": {
      const short = fieldsOf(subject.input)
        ?.short.map((field) => field.join(": "))
        .join(", ");
      return <p class="clamp">{oneLine(short || asked.request.summary, PREVIEW_LENGTH)}</p>;
    }
    default:
      return <p class="clamp">{oneLine(asked.request.summary, PREVIEW_LENGTH)}</p>;
  }
}

function CommandEnds({ command, description }: { command: string; description?: string }): JSX.Element {
  const { start, gap, end } = endsOf(command);
  return (
    <>
      {description && <p class="description cut">{oneLine(description, PREVIEW_LENGTH)}</p>}
      <pre class="wraps ends">
        <Lines text={start} language="bash" />
        {gap && <span class="gap">⋯ {gap}</span>}
        {gap && <Lines text={end} language="bash" />}
      </pre>
    </>
  );
}
