import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Entry } from "../../core/model/conversation";
import { Markdown } from "../content/markdown";
import { Query, Revealed } from "../content/text";
import { clockTime, dayName } from "../ui/times";
import { Call } from "./call";
import { Folded } from "./folded";
import { Images } from "./images";

/** The time is shown before each prompt, and after a pause this long. */
const PAUSE_MS = 10 * 60_000;

interface Props {
  session: string;
  entries: Entry[];
  /** The entry that a search found, in which the terms of `query` are marked. */
  found: string | null;
  query: string;
}

export function Entries({ session, entries, found, query }: Props): JSX.Element {
  return useMemo(() => {
    const results = new Map(entries.map((entry) => [entry.call, entry]));
    const shown = entries.filter(({ role }) => role !== "result");
    return (
      <ol class="entries">
        {shown.flatMap((entry, index) => {
          const result = results.get(entry.id);
          const isFound = found !== null && (entry.id === found || result?.id === found);
          const item = (
            <Item key={entry.id} session={session} entry={entry} result={result} query={isFound ? query : null} />
          );
          return entry.time && opensStretch(entry, shown[index - 1]) ? [timeOf(entry.id, entry.time), item] : item;
        })}
      </ol>
    );
  }, [entries, found, query]);
}

function opensStretch({ role, time }: Entry, previous: Entry | undefined): boolean {
  return role === "user" || !previous || Date.parse(time ?? "") - Date.parse(previous.time ?? "") > PAUSE_MS;
}

function timeOf(id: string, time: string): JSX.Element {
  return (
    <li key={`time ${id}`} class="time">
      <time dateTime={time}>
        {dayName(time)} {clockTime(time)}
      </time>
    </li>
  );
}

interface ItemProps {
  session: string;
  entry: Entry;
  result: Entry | undefined;
  /** The query is null unless a search found this entry. */
  query: string | null;
}

function Item({ session, entry, result, query }: ItemProps): JSX.Element {
  return useMemo(() => {
    const { role, text, failed, images, subject } = entry;
    const isFound = query !== null;
    return (
      <li class={`${role}${failed ? " failed" : ""}${isFound ? " found" : ""}`} data-anchor>
        <Query.Provider value={query ?? ""}>
          {role === "user" && <span class="unseen">You: </span>}
          {role === "user" && images && <Images session={session} ids={images} />}
          {role === "user" && text !== "" && (
            <div class="bubble">
              <Folded id={`${session} ${entry.id}`} text={text} isOpen={isFound}>
                <Revealed text={text} prose />
              </Folded>
            </div>
          )}
          {role === "assistant" && !subject && <Markdown text={text} />}
          {(role === "call" || subject) && <Call session={session} call={entry} result={result} isFound={isFound} />}
          {role === "note" && <Revealed text={text} prose />}
        </Query.Provider>
      </li>
    );
  }, [entry, result, query]);
}
