/** One word as `shellWord` writes it: plain, or in single quotes. */
const WORD = String.raw`(?:[\w@%+:,./-]+|'[^'\p{Cc}]*'(?:\\''[^'\p{Cc}]*')*)`;
const ATTACH = new RegExp(String.raw`(?:^|Attach with: )((?:tmux|(?='?/)${WORD}) -S ${WORD} attach -t %\d+)$`, "u");

/** The command that attaches to a tmux pane, alone or at the end of a hint. A host's text is taken in no other shape. */
export function attachIn(text: unknown): string | null {
  return typeof text === "string" && text.length <= 2_000 ? (ATTACH.exec(text)?.[1] ?? null) : null;
}
