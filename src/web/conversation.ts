import { useEffect, useRef, useState } from "preact/hooks";
import type { Entry } from "../core/model/conversation";
import type { Conversation } from "../core/model/replies";
import { sessionRoute } from "../core/model/routes";
import { call, isCode } from "./api";

/** However fast a session works, its conversation is fetched no more often. */
const REFRESH_MS = 300;

function merged(older: Entry[], newer: Entry[]): Entry[] {
  return [...new Map([...older, ...newer].map((entry) => [entry.id, entry])).values()];
}

/** The latest page extends what is known, unless so much has happened that the two no longer meet. */
function withLatest(known: Conversation | null, latest: Conversation): Conversation {
  const meets = latest.before !== null && known?.entries.some(({ id }) => id === latest.entries[0]?.id);
  return known && meets ? { ...latest, entries: merged(known.entries, latest.entries), before: known.before } : latest;
}

export interface Following {
  conversation: Conversation | null;
  missing: boolean;
  loadEarlier(): Promise<void>;
}

/** A session's conversation, fetched again whenever `revision` changes. */
export function useConversation(id: string, revision: string): Following {
  const [conversation, setConversation] = useState<Conversation | null>(null);
  const [missing, setMissing] = useState(false);
  const fetching = useRef({ busy: false, stale: false }).current;
  const route = sessionRoute(id, "conversation");

  async function refresh(): Promise<void> {
    fetching.stale = true;
    if (fetching.busy) return;
    fetching.busy = true;
    while (fetching.stale) {
      fetching.stale = false;
      await call<Conversation>(route).then(
        (latest) => setConversation((known) => withLatest(known, latest)),
        (error) => setMissing(isCode(error, "not_found")),
      );
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    }
    fetching.busy = false;
  }

  useEffect(() => void refresh(), [revision]);
  return {
    conversation,
    missing,
    async loadEarlier(): Promise<void> {
      const { entries, before } = await call<Conversation>(`${route}?before=${conversation?.before}`);
      setConversation((known) => known && { ...known, entries: merged(entries, known.entries), before });
    },
  };
}
