// Takes the Markdown out of a preview. This is no full parser: where a mark could be part of the text, it stays.
// Each pattern gives up at the next mark of its own kind, so the time grows only with the text's length.

const FENCE = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const QUOTE = /^(?:> ?)+/;
/** This matches a rule, a heading's underline, and the line under a table's head. */
const RULE = /^[-*_=|: ]{3,}$/;
const HEADING = /^#{1,6} +/;
const BULLET = /^[-*+] +(?:\[[ xX]\] +)?/;

/** Code, an escaped mark, and the start of a glob. All of these are shown as they are. */
const LITERAL = /(?<!`)(`{1,3})(?!`)(.+?)(?<!`)\1(?!`)|\\([`*_#[\]|>~])|(?<![^\s/])\*\*\//g;
const LINK = /!?(?<!\w)\[([^[\]]*)\]\([^()]*(?:\([^()]*\)[^()]*)?\)/g;
const AUTOLINK = /<(https?:[^\s<>]+)>/g;
const EMPHASES = [
  /(?<![\w*])\*\*(?=\S)((?:[^*]|\*(?!\*))+\*?)(?<=\S)\*\*/g,
  /(?<![\w*/.])\*(?![\s./])([^*]+)(?<![\s./])\*(?![\w*])/g,
  /(?<![\w*/.])\*(?=\w)([^*]+\.)\*(?!\S)/g,
  // One word between double underscores is far more often a name, such as `__init__`.
  /(?<![\w/])__(?=[^\s_]+ )([^_]+)(?<=\S)__(?!\w)/g,
  /(?<![\w/])_(?=\S)([^_]+)(?<=\S)_(?!\w)/g,
  /~~(?=\S)([^~]+)~~/g,
];
/** These are the marks that are left open where a text was cut short. */
const CUT_LINK = /!?(?<!\w)\[([^[\]]*?)(?:\](?:\([^()]*)?)?…$/;
const CUT_MARK = /(?<![\w*])\*\*(?=\S)|`+/g;

/** Returns the words of `markdown`, line by line. Never use it on a command, whose every character counts. */
export function plainText(markdown: string): string {
  const lines: string[] = [];
  let fence: string | null = null;
  let headingAt = -1;
  for (const whole of markdown.replaceAll("\0", "").split(/\r\n?|[\n\u2028\u2029]/)) {
    const line = whole.trim().replace(QUOTE, "").trim();
    const mark = FENCE.exec(line)?.[0];
    if (fence && mark === line && mark.startsWith(fence)) fence = null;
    else if (fence) lines.push(whole);
    else if (mark) fence = mark;
    else if (line === "") lines.push("");
    else if (HEADING.test(line)) headingAt = lines.push(headingOf(line)) - 1;
    else if (!RULE.test(line)) lines.push(withoutInlineMarks(line));
  }
  const text = lines
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
  const endsInHeading = headingAt >= 0 && lines.slice(headingAt + 1).every((line) => line === "");
  return endsInHeading ? text.replace(/:$/, "") : text;
}

/** On one line, only a colon keeps a heading from running into its text. */
function headingOf(line: string): string {
  const words = withoutInlineMarks(line.replace(HEADING, "").replace(/ #+$/, ""));
  return /[:.!?…：。！？]$/.test(words) ? words : `${words}:`;
}

function withoutInlineMarks(line: string): string {
  const literals: string[] = [];
  // A literal is set aside, and its number stands between NULs in its place.
  let text = line.replace(LITERAL, (glob: string, _ticks, code?: string, escaped?: string) => {
    return `\0${literals.push(code?.trim() ?? escaped ?? glob) - 1}\0`;
  });
  text = asItem(text).replace(LINK, "$1").replace(AUTOLINK, "$1");
  for (const emphasis of EMPHASES) text = text.replace(emphasis, "$1");
  if (text.endsWith("…")) text = text.replace(CUT_LINK, "$1…").replace(CUT_MARK, "");
  return text.replace(/\0(\d+)\0/g, (_, index) => literals[Number(index)] ?? "");
}

/** A list's items and a table's rows each get a dot, which still parts them when the lines are joined. */
function asItem(line: string): string {
  if (!line.startsWith("|")) return line.replace(BULLET, "• ");
  const cells = line.split("|").map((cell) => cell.trim());
  return `• ${cells.filter(Boolean).join(", ")}`;
}
