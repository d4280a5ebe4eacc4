import type { JSX } from "preact";
import { lazyModule } from "../ui/lazy";
import { Revealed } from "./text";

/** A stretch of one line. `kind` is Prism's name for its token, and `changed` marks a word that a diff changes. */
export interface Span {
  text: string;
  kind?: string;
  changed?: boolean;
}

/** Code is plain until the libraries have come, and takes the same room afterwards. */
export const useHighlighter = lazyModule(() => import("./highlight"));

export function Spans({ of }: { of: Span[] }): JSX.Element {
  return (
    <>
      {of.map(({ text, kind, changed }) => {
        const classes = [kind && `token-${kind}`, changed && "changed"].filter(Boolean).join(" ");
        const revealed = <Revealed text={text} />;
        return classes ? <span class={classes}>{revealed}</span> : revealed;
      })}
    </>
  );
}
