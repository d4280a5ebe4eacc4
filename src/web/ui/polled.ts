import { useEffect, useState } from "preact/hooks";
import { call } from "../api";

/** A route's reply, fetched again for as long as it is being looked at. */
export function usePolled<Reply>(
  route: string,
  everyMs: number,
): { reply?: Reply; problem?: string; set(reply: Reply): void } {
  const [result, setResult] = useState<{ reply?: Reply; problem?: string }>({});
  const [changes, setChanges] = useState(0);
  useEffect(() => {
    let timer: number | undefined;
    let wanted = true;
    async function poll(): Promise<void> {
      const next = document.hidden
        ? null
        : await call<Reply>(route).then(
            (reply) => ({ reply }),
            (error: Error) => ({ problem: error.message }),
          );
      if (!wanted) return;
      if (next) setResult(next);
      timer = window.setTimeout(poll, everyMs);
    }
    void poll();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [route, changes]);
  return {
    ...result,
    set(reply) {
      setResult({ reply });
      setChanges((count) => count + 1);
    },
  };
}
