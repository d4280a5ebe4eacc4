import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { pair } from "./pair";
import { IS_DESK } from "./panel";

/** A camera opens its links in the browser, so an app on the Home Screen can only be paired by typing. */
export const IS_INSTALLED = matchMedia("(display-mode: standalone)").matches;

export function Unpaired({ problem }: { problem: string | null }): JSX.Element {
  return (
    <main class="gate">
      <img src="/icon.svg" alt="" />
      <h1>{IS_DESK ? "This link has expired" : "Pair this device"}</h1>
      {IS_DESK ? (
        <p>
          Run <code>beckon open</code> for a new one.
        </p>
      ) : (
        <CodeForm problem={problem} />
      )}
    </main>
  );
}

function CodeForm({ problem: first }: { problem: string | null }): JSX.Element {
  const [typed, setTyped] = useState("");
  const [problem, setProblem] = useState(first);

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    const failure = await pair(/pair=([\w-]+)/.exec(typed)?.[1] ?? typed.trim());
    if (failure) setProblem(failure);
    else location.reload();
  }

  return (
    <>
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
      <p>
        Run <code>beckon pair</code> on your computer, or choose Pair a Phone in its menu. Then{" "}
        {IS_INSTALLED
          ? "type the short code that it shows."
          : "scan the QR code with your camera, or type the short code."}
      </p>
      <form onSubmit={submit}>
        <input
          type="text"
          aria-label="Pairing code or link"
          placeholder="Short code"
          autocomplete="off"
          autocapitalize="characters"
          spellcheck={false}
          value={typed}
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        />
        <button type="submit" class="primary" disabled={!typed.trim()}>
          Pair
        </button>
      </form>
    </>
  );
}
