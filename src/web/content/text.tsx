import { createContext, type JSX } from "preact";
import { useContext } from "preact/hooks";
import { splitAtMatches } from "../../core/display/matches";
import { codePointOf, HIDDEN } from "../../core/text";

/** Within an emoji these only choose how it is drawn. */
const EMOJI_GLUE = /^[\u200d\ufe0f]$/u;
const AFTER_EMOJI = /[\p{Extended_Pictographic}\p{Emoji_Modifier}]$/u;

/** The search whose terms are marked in the text within. */
export const Query = createContext("");

/** An agent's text, with each hidden or direction-changing character shown as its code. */
export function Revealed({ text, prose = false }: { text: string; prose?: boolean }): JSX.Element {
  const query = useContext(Query);
  const parts = (prose ? text.replaceAll("\r\n", "\n") : text).split(HIDDEN);
  const harmless = (index: number): boolean =>
    prose && EMOJI_GLUE.test(parts[index] ?? "") && AFTER_EMOJI.test(parts[index - 1] || (parts[index - 3] ?? ""));
  return (
    <>
      {parts.map((part, index) => {
        if (index % 2 === 0 || harmless(index)) return query ? marked(part, query) : part;
        return (
          <mark class="hidden-character" title="A hidden character">
            {codePointOf(part)}
          </mark>
        );
      })}
    </>
  );
}

function marked(text: string, query: string): (string | JSX.Element)[] {
  return splitAtMatches(text, query).map((part, index) => (index % 2 === 0 ? part : <mark>{part}</mark>));
}

/** One of Beckon's own messages, in which backticks enclose a command. */
export function Message({ text }: { text: string }): JSX.Element {
  return <>{text.split("`").map((part, index) => (index % 2 === 0 ? part : <code>{part}</code>))}</>;
}
