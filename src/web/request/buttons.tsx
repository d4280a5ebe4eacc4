import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Revealed } from "../content/text";
import { usePage } from "../context";
import { sessionLink } from "../route";
import { useArmed } from "../ui/armed";
import { isWhollyInView } from "../ui/in-view";
import { TextBox } from "../ui/text-box";
import type { Answering } from "./answering";
import { type Asked, isAnswerable } from "./asked";
import { answersOf } from "./questions";
import { wordsFor } from "./words";

interface Props {
  asked: Asked;
  answering: Answering;
  /** The keys `a` and `d` press these buttons. Only the one request of a screen may have them. */
  hasKeys?: boolean;
  /** Says whether what would be approved is on the screen now. */
  isSeen?(): boolean;
}

/** Refusing takes two taps, with room for a reason between. Its second button is where the first was, not where "yes" was. */
export function Buttons({ asked, answering, hasKeys, isSeen = () => true }: Props): JSX.Element {
  const { online, controls } = usePage();
  const { draft, setDraft, isOpen, isBusy, give } = answering;
  const { reason } = draft;
  const words = wordsFor(asked);
  const row = useRef<HTMLDivElement>(null);
  const status = statusOf(asked, answering, controls);
  const armed = useArmed(row, `${reason === undefined} ${status === null}`);
  const answers = answersOf(asked, draft);
  const isUsable = online && isOpen && !isBusy && status === null;
  const deny = (): void => void (isUsable && give({ decision: "deny", reason }, words.denied));
  const allow = (): void => void (isSeen() && give({ decision: "allow", answers }, words.allowed));

  return (
    <>
      {reason !== undefined && (
        <Reason text={reason} onChange={(typed) => setDraft({ ...draft, reason: typed })} onSubmit={deny} />
      )}
      <div ref={row} class="answers">
        {controls && asked.detail && (
          <fieldset class={status ? "veiled" : undefined} disabled={!isUsable}>
            {reason === undefined ? (
              <>
                <button
                  key="deny"
                  type="button"
                  disabled={!armed}
                  aria-keyshortcuts={hasKeys ? "d" : undefined}
                  onClick={() => setDraft({ ...draft, reason: "" })}
                >
                  {words.no}…
                </button>
                <button
                  key="allow"
                  type="button"
                  class="primary"
                  disabled={!armed || answers?.some((chosen) => chosen.length === 0)}
                  aria-keyshortcuts={hasKeys ? "a" : undefined}
                  onClick={allow}
                >
                  {words.yes}
                </button>
              </>
            ) : (
              <>
                <button key="deny" type="button" class="danger" disabled={!armed} onClick={deny}>
                  {words.no}
                </button>
                <button key="cancel" type="button" onClick={() => setDraft({ ...draft, reason: undefined })}>
                  Cancel
                </button>
              </>
            )}
          </fieldset>
        )}
        {status && (
          <p class="veil" role="status">
            {status}
          </p>
        )}
      </div>
    </>
  );
}

/** Why there are no buttons. Null if there are. */
function statusOf(
  { session, detail }: Asked,
  { isOpen, isBusy, outcome }: Answering,
  controls: boolean,
): JSX.Element | string | null {
  if (outcome) return outcome;
  if (isBusy) return "Sending…";
  if (!isOpen) return "No longer open";
  if (!controls) return "This device may only look.";
  if (isAnswerable(session)) return detail ? null : "Loading…";
  return (
    <>
      <span>Answer this one in its terminal.</span>
      <a class="button" href={sessionLink(session.id, "terminal")}>
        Open terminal
      </a>
    </>
  );
}

function Reason(props: { text: string; onChange(text: string): void; onSubmit(): void }): JSX.Element {
  const field = useRef<HTMLTextAreaElement>(null);
  // iOS raises its keyboard only while the tap is still being handled.
  useLayoutEffect(() => {
    if (props.text === "") field.current?.focus();
  }, []);
  return <TextBox label="Reason" placeholder="What should it do instead?" element={field} {...props} />;
}

/** The riskiest choice is a small button after the content, beside the rules that it would grant. */
export function Always({ asked, answering: { draft, isOpen, isBusy, give } }: Props): JSX.Element | null {
  const { online, controls } = usePage();
  const section = useRef<HTMLDivElement>(null);
  const armed = useArmed(section);
  const rules = asked.detail?.always ?? [];
  if (rules.length === 0 || !controls) return null;
  const words = wordsFor(asked);
  function grant(): void {
    if (!section.current) return;
    // Rules that are taller than the screen can never be in view together, and have been scrolled through.
    const fits = section.current.offsetHeight < (section.current.closest(".scroller")?.clientHeight ?? 0);
    if (fits && !isWhollyInView(section.current)) section.current.scrollIntoView({ block: "center" });
    else void give({ decision: "allow", always: true }, words.allowed);
  }
  return (
    <div ref={section} class="always">
      <div>
        <p class="note">To be asked less often, you can also grant:</p>
        {rules.map((rule) => (
          <p>
            <Revealed text={rule} />
          </p>
        ))}
      </div>
      <button
        type="button"
        class="small"
        disabled={!armed || !online || !isOpen || isBusy || draft.reason !== undefined || !isAnswerable(asked.session)}
        onClick={grant}
      >
        {words.always}
      </button>
    </div>
  );
}
