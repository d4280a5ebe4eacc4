// Works out which transcript rows make up one reply of the model. They share a message id, but some gateways give every
// reply the same id.
import { type Loose, word } from "../shared/fields";

/** An id of this length is taken for a random one, until it is seen on two replies. */
const RANDOM_LENGTH = 20;

/** The reply that a conversation's latest row belongs to. It is stored as part of the reader's state. */
export interface Reply {
  id: string;
  key: string;
  /** The time of the reply's first row, which every copy of the reply repeats. */
  start: number;
  last: number;
  request: string | undefined;
  input: number;
  /** What the user's rows since the reply's last row held. They are read only if there is no request id to go by. */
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

/** Returns the reply that a row belongs to, given the reply of the row before it. */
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
  const key = keyOf(sameId ? before : null, id, at);
  return { id, key, start: at, last: at, request: requestOf(row), input, followedBy: "nothing", ended };
}

/** `namesake` is the reply before, if it had the same id. An id that may not be unique has the time added. */
function keyOf(namesake: Reply | null, id: string, at: number): string {
  if (namesake?.start === at) return namesake.key;
  return namesake || id.length < RANDOM_LENGTH ? `${id} ${at}` : id;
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
