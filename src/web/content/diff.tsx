import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { count } from "../../core/text";
import { useInView } from "../ui/in-view";
import { languageOf } from "./code";
import type { DiffLine, FileDiff } from "./parse-diff";
import { Path } from "./path";
import { Spans, useHighlighter } from "./spans";
import { Revealed } from "./text";

/** A phone takes about a second to draw this many lines. */
const LINES_AT_ONCE = 1_500;
/** A wrapped line goes on under its own indentation, up to this many columns. */
const DEEPEST_WRAP = 8;
const SIGNS = { added: "+", removed: "−", same: "", note: "" };

export function Counts({ files }: { files: FileDiff[] }): JSX.Element {
  const added = files.reduce((sum, file) => sum + file.added, 0);
  const removed = files.reduce((sum, file) => sum + file.removed, 0);
  return (
    <span class="counts">
      {added > 0 && <span class="green toned">+{added}</span>}{" "}
      {removed > 0 && <span class="red toned">−{removed}</span>}
    </span>
  );
}

export function FileName({ file, whole }: { file: FileDiff; whole?: boolean }): JSX.Element {
  return (
    <>
      <Path path={file.path} whole={whole} />
      {file.change && (
        <span class="tag">
          <Revealed text={file.change} />
        </span>
      )}
      <Counts files={[file]} />
    </>
  );
}

export function Diff({ files }: { files: FileDiff[] }): JSX.Element {
  return (
    <>
      {files.map((file) => (
        <div class="file">
          <p class="file-head">
            <FileName file={file} whole />
          </p>
          <Hunks file={file} />
        </div>
      ))}
    </>
  );
}

/** Lines wrap beside their numbers, so that nothing sits past the edge and no wrapped line looks like a new one. */
export function Hunks({ file: { path, hunks } }: { file: FileDiff }): JSX.Element {
  const [limit, setLimit] = useState(LINES_AT_ONCE);
  const { module: highlighter } = useHighlighter();
  return useMemo(() => {
    let room = limit;
    const shown = hunks.flatMap((hunk) => {
      const lines = hunk.slice(0, Math.max(0, room));
      room -= hunk.length;
      return lines.length > 0 ? [lines] : [];
    });
    const digits = String(hunks.at(-1)?.findLast(({ number }) => number)?.number ?? "").length;
    const spansOf = (hunk: DiffLine[]): JSX.Element[] =>
      (highlighter?.highlightHunk(hunk, languageOf(path)) ?? hunk.map(({ text }) => [{ text }])).map((spans) => (
        <Spans of={spans} />
      ));
    return (
      <div class="diff" style={{ "--digits": digits }}>
        {hunks.length === 0 && <p class="diff-note">No lines change.</p>}
        {shown.map((hunk) => (
          <div class="hunk">{spansOf(hunk).map((spans, index) => hunk[index] && row(hunk[index], spans))}</div>
        ))}
        {room < 0 && <MoreLines left={-room} onWanted={() => setLimit(limit + LINES_AT_ONCE)} />}
      </div>
    );
  }, [hunks, limit, highlighter]);
}

/** The rest is drawn as the reader nears it, so that the end of what is drawn is never taken for the end of the diff. */
function MoreLines({ left, onWanted }: { left: number; onWanted(): void }): JSX.Element {
  const note = useRef<HTMLParagraphElement>(null);
  const isNear = useInView(note, "2000px", left);
  useEffect(() => void (isNear && onWanted()), [isNear]);
  return (
    <p ref={note} class="diff-note">
      {count(left, "more line")}
    </p>
  );
}

function row({ kind, text, number }: DiffLine, spans: JSX.Element): JSX.Element {
  if (kind === "note") return <p class="diff-note">{spans}</p>;
  const indent = Math.min(DEEPEST_WRAP, /^[ \t]*/.exec(text)?.[0].replaceAll("\t", "  ").length ?? 0);
  return (
    <div class={`diff-line ${kind}`}>
      <span class="number">{number}</span>
      <span class="sign">{SIGNS[kind]}</span>
      <code style={{ "--indent": indent }}>{spans}</code>
    </div>
  );
}
