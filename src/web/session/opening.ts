import { useState } from "preact/hooks";
import type { Started } from "../../core/model/fleet";
import { call } from "../api";
import { usePage } from "../context";
import { fragment, replacePlace, sessionLink } from "../route";

const START_MS = 75_000;

export interface Opening {
  isBusy: boolean;
  open(route: string, body?: object): Promise<boolean>;
}

/** Starts, resumes or forks a session, and goes to it. */
export function useOpening(): Opening {
  const { attempt, tell } = usePage();
  const [isBusy, setBusy] = useState(false);
  return {
    isBusy,
    open(route, body = {}) {
      const from = location.hash;
      setBusy(true);
      return attempt(async () => {
        const { session, note } = await call<Started>(route, body, START_MS);
        if (note) tell(note);
        // An agent takes seconds to start, and the user may have gone elsewhere.
        if (session === null || location.hash !== from) return;
        if (session === fragment().get("session")) replacePlace(sessionLink(session));
        else location.assign(sessionLink(session));
      }).finally(() => setBusy(false));
    },
  };
}
