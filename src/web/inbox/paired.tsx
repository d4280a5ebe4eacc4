import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { usePage } from "../context";
import { JUST_PAIRED } from "../pair";
import { linkTo } from "../route";
import { readStored, useStored, writeStored } from "../stored";
import { Icon } from "../ui/icons";

/** Pairing alone does not make a phone ring, so this leads on to the alerts. */
export function JustPaired(): JSX.Element | null {
  const [isShown, setShown] = useStored(JUST_PAIRED, false);
  if (!isShown) return null;
  const dismiss = (): void => setShown(undefined);
  return (
    <p class="box paired line">
      <span>
        <b>Paired.</b>{" "}
        <a href={linkTo({ view: "alerts" })} onClick={dismiss}>
          Set up alerts
        </a>
      </span>
      <button type="button" class="icon-button" onClick={dismiss}>
        <Icon name="close" label="Dismiss this note" />
      </button>
    </p>
  );
}

/** The computer ends a pairing with a test, which the page shows once if this device has no push. */
export function TestAlert({ sentAt }: { sentAt: string | undefined }): null {
  const { tell } = usePage();
  useEffect(() => {
    if (!sentAt || readStored("test-alert") === sentAt) return;
    writeStored("test-alert", sentAt);
    navigator.vibrate?.(200);
    tell("This is Beckon's test alert. Your computer can reach this device, and will show its requests here.");
  }, [sentAt]);
  return null;
}
