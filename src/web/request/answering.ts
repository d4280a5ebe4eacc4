import { useState } from "preact/hooks";
import type { Answer } from "../../core/model/answer";
import { PRACTICE_AGENT } from "../../core/model/desk";
import type { Answered } from "../../core/model/replies";
import { requestRoute } from "../../core/model/routes";
import { call } from "../api";
import { usePage } from "../context";
import { IS_DESK } from "../panel";
import { linkTo, replacePlace } from "../route";
import { readStored, useStored, writeStored } from "../stored";
import { type Asked, noteAnswered } from "./asked";

export interface Choice {
  labels: string[];
  own: string;
}

/** What the user has typed or ticked so far. `reason` is there once they have begun to deny. */
export interface Draft {
  reason?: string;
  choices?: Choice[];
}

export interface Answering {
  draft: Draft;
  setDraft(draft: Draft): void;
  /** False once the request has been settled, here or anywhere else. */
  isOpen: boolean;
  isBusy: boolean;
  /** What this page did with the request, such as "Approved". */
  outcome: string | null;
  give(answer: Answer, outcome: string): Promise<void>;
}

const draftKey = (id: string): string => `answer:${id}`;

/** Words that were typed for a request are not thrown away just because it was settled elsewhere. */
export function holdsTyping({ request }: Asked): boolean {
  const draft = readStored<Draft>(draftKey(request.id));
  return Boolean(draft?.reason || draft?.choices?.some(({ own }) => own));
}

export function forgetTyping({ request }: Asked): void {
  writeStored(draftKey(request.id), undefined);
}

export function useDraft(request: string): [Draft, (draft: Draft | undefined) => void] {
  return useStored<Draft>(draftKey(request), {});
}

export function useAnswering(
  { session, request }: Asked,
  onAnswered?: (outcome: string, note: string | null) => void,
): Answering {
  const { sessions, attempt, tell } = usePage();
  const [draft, setDraft] = useDraft(request.id);
  const [isBusy, setBusy] = useState(false);
  const [outcome, setOutcome] = useState<string | null>(null);
  return {
    draft,
    setDraft,
    isOpen: outcome === null && sessions.some((other) => other.request?.id === request.id),
    isBusy,
    outcome,
    async give(answer, done) {
      setBusy(true);
      await attempt(async () => {
        const { note } = await call<Answered>(requestRoute(request.id), answer);
        noteAnswered(request.id);
        setOutcome(done);
        setDraft(undefined);
        if (IS_DESK && session.agent === PRACTICE_AGENT) replacePlace(linkTo({ view: "welcome", step: "practice" }));
        else if (onAnswered) onAnswered(done, note);
        else if (note) tell(note);
      });
      setBusy(false);
    },
  };
}
