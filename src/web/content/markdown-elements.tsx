import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import type { ComponentChildren, JSX } from "preact";
import { Code } from "./code";
import { Path } from "./path";
import { Revealed } from "./text";

/** A path, perhaps with a line and a column. */
const FILE_LINK = /^(?!\/\/)[^:]+(:\d+(-\d+)?){0,2}$/;

/**
 * Markdown as elements, never as HTML. Whatever Markdown would hide, such as a comment, a link's
 * target or an image, is shown as its source, since a plan is approved as a whole.
 */
export function elementsOf(text: string): ComponentChildren {
  try {
    return render(Lexer.lex(text));
  } catch {
    return <Code text={text} />;
  }
}

function render(tokens: Token[] = []): ComponentChildren {
  return (tokens as MarkedToken[]).map(element);
}

function element(token: MarkedToken): ComponentChildren {
  switch (token.type) {
    case "space":
    case "checkbox":
      return null;
    case "paragraph":
      return <p>{render(token.tokens)}</p>;
    case "heading":
      return <p class={`heading level-${Math.min(token.depth, 3)}`}>{render(token.tokens)}</p>;
    case "blockquote":
      return <blockquote>{render(token.tokens)}</blockquote>;
    case "strong":
    case "em":
    case "del":
      return <token.type>{render(token.tokens)}</token.type>;
    case "code":
      if (!/^[\w+#-]*$/.test(token.lang ?? "")) return <Code text={token.raw} />;
      return <Code text={token.text} language={token.lang?.toLowerCase()} />;
    case "codespan":
      return (
        <code>
          <Revealed text={token.text} />
        </code>
      );
    case "list":
      return list(token);
    case "table":
      return table(token);
    case "link":
      return link(token);
    case "hr":
      return <hr />;
    case "br":
      return <br />;
    case "text":
      return token.tokens ? render(token.tokens) : <Revealed text={token.raw} prose />;
    case "escape":
      return token.text;
    default:
      return <Revealed text={token.raw} prose />;
  }
}

function list({ ordered, start, items }: Tokens.List): JSX.Element {
  const children = items.map(({ task, checked, tokens }) => (
    <li>
      {task && (checked ? "☑ " : "☐ ")}
      {render(tokens)}
    </li>
  ));
  return ordered ? <ol start={start || 1}>{children}</ol> : <ul>{children}</ul>;
}

function table({ header, rows, raw }: Tokens.Table): JSX.Element {
  // Markdown drops the cells that a row has too many of.
  const cellsIn = (line: string): number =>
    line
      .trim()
      .replace(/^\||\|$/g, "")
      .split(/(?<!\\)\|/).length;
  if (raw.split("\n").some((line) => cellsIn(line) > header.length)) return <Code text={raw} />;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard has to be able to scroll it
    <div class="table sideways" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {header.map((cell) => (
              <th class={cell.align ?? undefined}>{render(cell.tokens)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {row.map((cell) => (
                <td class={cell.align ?? undefined}>{render(cell.tokens)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function link({ href, text, title, tokens, raw }: Tokens.Link): ComponentChildren {
  if (title) return <Revealed text={raw} prose />;
  if (FILE_LINK.test(href)) {
    const file = (
      <code>
        <Path path={href} whole />
      </code>
    );
    return href.includes(text.replaceAll("`", "")) ? file : [render(tokens), " (", file, ")"];
  }
  if (!/^https?:\/\//i.test(href)) return <Revealed text={raw} prose />;
  const anchor = (
    <a href={href} target="_blank" rel="noopener noreferrer">
      <Revealed text={href} />
    </a>
  );
  return text === href ? anchor : [render(tokens), " (", anchor, ")"];
}
