// Loads a conversation in pages. The daemon reads those of the sessions that it knows from their transcripts. For an
// older session, or to open at a search's match, the pages come from history, which stores no tool's output.
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Entry } from "../../core/model/conversation";
import type { PastConversation } from "../../core/model/history";
import type { Conversation } from "../../core/model/replies";
import { historyRoute, sessionRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { call, isCode, retryDelay } from "../api";
import { savedScrolls } from "../route";

/** However fast a session works, its conversation is fetched no more often. */
const REFRESH_MS = 300;
const HISTORY_MS = 75_000;
const STORED_PAGE = 60;
/** After a longer absence than this many pages, the conversation starts again from its end. */
const MOST_PAGES_MISSED = 10;

export type Pages = Conversation | PastConversation;

export const isStored = (pages: Pages): pages is PastConversation => !("tasks" in pages);

function merged(older: Entry[], newer: Entry[]): Entry[] {
  const entries = new Map(older.map((entry) => [entry.id, entry]));
  for (const entry of newer) {
    // An entry that has not changed stays the same object, and so is not drawn again.
    if (JSON.stringify(entries.get(entry.id)) !== JSON.stringify(entry)) entries.set(entry.id, entry);
  }
  return [...entries.values()];
}

function livePage(id: string, before?: number | null): Promise<Conversation> {
  return call(sessionRoute(id, "conversation") + (before ? `?before=${before}` : ""));
}

function storedPage(id: string, cursor: Record<string, string> = {}): Promise<PastConversation> {
  return call(
    `${historyRoute(id)}?${new URLSearchParams({ limit: String(STORED_PAGE), ...cursor })}`,
    undefined,
    HISTORY_MS,
  );
}

function meets(known: Pages | null, { entries: [first] }: Pages): known is Pages {
  return known?.entries.some(({ id }) => id === first?.id) ?? false;
}

/** The latest entries, back as far as those that are known. */
async function latestPages(id: string, known: Pages | null): Promise<Pages> {
  let latest = await livePage(id).catch((error) => (isCode(error, "not_found") ? null : Promise.reject(error)));
  if (!latest) return storedPage(id);
  // The agent may have deleted the transcript of a session that has ended.
  if (latest.session.state === "ended" && latest.entries.length === 0)
    return storedPage(id).catch(() => latest as Pages);
  const missed = known && known.entries.length > 0 && !isStored(known) ? MOST_PAGES_MISSED : 0;
  for (let page = 0; page < missed && latest.before !== null && !meets(known, latest); page += 1) {
    const { entries, before }: Conversation = await livePage(id, latest.before);
    latest = { ...latest, entries: merged(entries, latest.entries), before };
  }
  return latest;
}

export function scrollName(id: string, at: string | null): string {
  return `conversation ${id} ${at}`;
}

/** The conversations that the reader last left, which Back shows again at the same place. */
const left = new Map<string, Pages | null>();
const MOST_LEFT = 4;

export interface Following {
  pages: Pages | null;
  problem: string | null;
  refresh(): void;
  loadEarlier(): Promise<void>;
  loadLater(): Promise<void>;
}

/** Follows a conversation whenever `revision` changes. With `at`, it stays around that stored entry instead. */
export function useConversation(id: string, at: string | null, revision: string): Following {
  const name = scrollName(id, at);
  const [pages, setPages] = useState((savedScrolls().has(name) && left.get(name)) || null);
  const [problem, setProblem] = useState<string | null>(null);
  const work = useRef({ pages, isBusy: false, isStale: false, isShown: true, retry: 0 }).current;
  work.pages = pages;

  async function fetchLatest(): Promise<void> {
    if (at && work.pages) return;
    const latest = await (at ? storedPage(id, { around: at }) : latestPages(id, work.pages));
    setPages((known) =>
      meets(known, latest)
        ? { ...latest, entries: merged(known.entries, latest.entries), before: known.before }
        : latest,
    );
    setProblem(null);
  }

  async function refresh(): Promise<void> {
    work.isStale = true;
    if (work.isBusy) return;
    work.isBusy = true;
    while (work.isStale && work.isShown) {
      work.isStale = false;
      clearTimeout(work.retry);
      await fetchLatest().catch((error: Error) => {
        setProblem(isCode(error, "not_found") ? "Beckon does not know this session." : oneLine(error.message));
        if (!document.hidden) work.retry = window.setTimeout(refresh, retryDelay(error));
      });
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    }
    work.isBusy = false;
  }

  useEffect(() => void refresh(), [revision]);
  useLayoutEffect(
    () => () => {
      work.isShown = false;
      left.delete(name);
      left.set(name, work.pages);
      for (const oldest of [...left.keys()].slice(0, -MOST_LEFT)) left.delete(oldest);
    },
    [],
  );
  return {
    pages,
    problem,
    refresh,
    async loadEarlier() {
      if (!pages) return;
      const { entries, before } = await (isStored(pages)
        ? storedPage(id, { before: String(pages.before) })
        : livePage(id, pages.before));
      setPages((known) =>
        known?.before === pages.before ? { ...known, entries: merged(entries, known.entries), before } : known,
      );
    },
    async loadLater() {
      if (!pages || !isStored(pages)) return;
      const { entries, after } = await storedPage(id, { after: String(pages.after) });
      setPages((known) => known && { ...known, entries: merged(known.entries, entries), after });
    },
  };
}
