// Which rows are one reply. They share a message id, but some gateways give every reply the same one.
import { type Loose, word } from "../shared/fields";

/** An id of this length is taken for a random one, until it is seen on two replies. */
const RANDOM_LENGTH = 20;

/** The reply that one conversation's rows are in. */
export interface Reply {
  id: string;
  key: string;
  /** Its first row's time, which every copy of it repeats. */
  start: number;
  last: number;
  request: string | undefined;
  input: number;
  /** The user's rows since its last. They are looked for only where no request id tells. */
  followedBy: "nothing" | "results" | "prompt";
  ended: boolean;
}

const requestOf = (row: Loose): string | undefined => word(row.requestId) ?? word(row.requestRef);

function goesOn(reply: Reply, row: Loose, at: number, input: number): boolean {
  const request = requestOf(row);
  if (request && reply.request) return request === reply.request;
  if (reply.followedBy === "prompt" || (at < reply.last && at === reply.start)) return false;
  const sameInput = input === reply.input || reply.input === 0;
  if (reply.followedBy === "nothing") return sameInput || !reply.ended;
  // A tool can finish while its reply still streams, and what follows is then another call.
  return sameInput && word(row.message?.content?.[0]?.type) === "tool_use";
}

/** The reply that a row is in, given that of the row before it. */
export function replyOf(before: Reply | null, row: Loose, id: string, at: number, input: number): Reply {
  const ended = word(row.message?.stop_reason) === "end_turn";
  const sameId = before?.id === id;
  if (before && sameId && goesOn(before, row, at, input)) {
    before.last = at;
    before.input = input;
    before.followedBy = "nothing";
    before.ended = ended;
    return before;
  }
  const key = sameId && before.start === at ? before.key : sameId || id.length < RANDOM_LENGTH ? `${id} ${at}` : id;
  return { id, key, start: at, last: at, request: requestOf(row), input, followedBy: "nothing", ended };
}

/** Bedrock and Vertex give no request ids either, but their message ids are unique. */
export function needsUserRows(reply: Reply | null): boolean {
  return reply !== null && !reply.request && reply.followedBy !== "prompt" && !/^msg_(bdrk|vrtx)_/.test(reply.id);
}

export function noteUserRow(reply: Reply | null, row: Loose): void {
  if (!reply || reply.followedBy === "prompt") return;
  const isResult = row.isMeta || word(row.message?.content?.[0]?.type) === "tool_result";
  reply.followedBy = isResult ? "results" : "prompt";
}
