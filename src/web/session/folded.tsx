import type { ComponentChildren, JSX } from "preact";
import { useUnfolded } from "../ui/unfolded";

const LONGEST_UNFOLDED = 700;
const MOST_LINES_UNFOLDED = 14;

interface Props {
  /** The source of the content, whose length decides whether it is folded. */
  text: string;
  /** The entry that it belongs to. */
  id: string;
  isOpen?: boolean;
  children: ComponentChildren;
}

/** Shows only the start of something long, until the reader asks for all of it. */
export function Folded({ text, id, isOpen: startsOpen = false, children }: Props): JSX.Element {
  const [isOpen, setOpen] = useUnfolded(id, startsOpen);
  if (text.length <= LONGEST_UNFOLDED && text.split("\n").length <= MOST_LINES_UNFOLDED) return <>{children}</>;
  return (
    <>
      <div class={isOpen ? undefined : "folded"}>{children}</div>
      <button type="button" class="plain unfold" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {isOpen ? "Show less" : "Show all"}
      </button>
    </>
  );
}
