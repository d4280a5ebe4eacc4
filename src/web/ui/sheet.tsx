import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Icon } from "./icons";

interface Props {
  title: string;
  kind?: string;
  onClose(): void;
  children: ComponentChildren;
}

/** A modal dialog, which is open for as long as it is rendered. On a phone it rises from the bottom. */
export function Sheet({ title, kind = "", onClose, children }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    dialog.current?.showModal();
    // The browser would put the focus on Close, and draw a ring around it.
    dialog.current?.querySelector("div")?.focus();
  }, []);
  const close = (): void => dialog.current?.close();
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the click is on the backdrop, and Esc closes a dialog by itself
    <dialog
      ref={dialog}
      class={`sheet ${kind}`}
      aria-label={title}
      onClose={onClose}
      onClick={({ target }) => target === dialog.current && close()}
    >
      <div tabIndex={-1}>
        <p class="line">
          <b class="cut">{title}</b>
          <button type="button" class="icon-button" onClick={close}>
            <Icon name="close" label="Close" />
          </button>
        </p>
        {children}
      </div>
    </dialog>
  );
}
