import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { lazyModule } from "../ui/lazy";
import { Revealed } from "./text";

export const useMarkdown = lazyModule(() => import("./markdown-elements"));

/** Until the parser has loaded, the text shows as it was written. */
export function Markdown({ text }: { text: string }): JSX.Element {
  const { module: parser } = useMarkdown();
  return useMemo(
    () => <div class="prose">{parser ? parser.elementsOf(text) : <Revealed text={text} prose />}</div>,
    [text, parser],
  );
}
