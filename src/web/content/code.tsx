import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { usePage } from "../context";
import { Icon } from "../ui/icons";
import { Spans, useHighlighter } from "./spans";

const COPIED_MS = 1_500;

/** Prism knows most languages by their files' extension. */
export function languageOf(path: string): string {
  return /[^./]*$/.exec(path)?.[0].toLowerCase() ?? "";
}

export function Lines({ text, language = "" }: { text: string; language?: string }): JSX.Element {
  const { module: highlighter } = useHighlighter(language !== "");
  return useMemo(() => {
    const lines = text.split("\n");
    const spans = highlighter?.highlightLines(lines, language) ?? lines.map((line) => [{ text: line }]);
    return (
      <code>
        {spans.map((line, index) => (
          <span class="code-line">
            <Spans of={line} />
            {index < lines.length - 1 && "\n"}
          </span>
        ))}
      </code>
    );
  }, [text, language, highlighter]);
}

interface Props {
  text: string;
  language?: string;
  label?: string;
  /** What is to be approved wraps, so that nothing sits unseen past the edge. Other code scrolls sideways. */
  wraps?: boolean;
}

export function Code({ text, language, label = language, wraps = false }: Props): JSX.Element {
  const numbered = wraps && text.includes("\n") ? " numbered" : "";
  return (
    <div class="code">
      <p class="code-head" data-label={label}>
        <CopyButton text={text} />
      </p>
      <pre class={wraps ? `wraps${numbered}` : "sideways"} tabIndex={wraps ? undefined : 0}>
        <Lines text={text} language={language} />
      </pre>
    </div>
  );
}

function CopyButton({ text }: { text: string }): JSX.Element {
  const { tell } = usePage();
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    const timer = copied ? setTimeout(() => setCopied(false), COPIED_MS) : undefined;
    return () => clearTimeout(timer);
  }, [copied]);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
    } catch {
      tell("This browser did not allow copying. Select the text instead.");
    }
  }

  return (
    <button type="button" class="icon-button copy" onClick={copy}>
      <Icon name={copied ? "check" : "copy"} label={copied ? "Copied" : "Copy"} />
    </button>
  );
}
