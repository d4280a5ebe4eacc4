import { ownId } from "../core/model/session";
import { byCode } from "../core/text";

const SHORTEST = 8;

/** Returns a function that gives enough of an id to tell its session from all of these, and so to name it in a command. */
export function idShortener(sessions: string[]): (session: string) => string {
  // Of all the ids, the two beside one in sorted order share the most with it.
  const sorted = [...new Set(sessions.map((id) => ownId({ id })))].sort(byCode);
  const places = new Map(sorted.map((id, place) => [id, place]));
  return (session) => {
    const id = ownId({ id: session });
    const place = places.get(id) ?? Number.NaN;
    const neighbours = [sorted[place - 1], sorted[place + 1]];
    let length = SHORTEST;
    while (length < id.length && neighbours.some((other) => other?.startsWith(id.slice(0, length)))) length += 1;
    return id.slice(0, length);
  };
}
