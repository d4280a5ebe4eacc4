import { event, freshId, wordsOf } from "./parts";

const roleOf = ({ type, role }) => role ?? (type.endsWith("_output") ? "tool" : "assistant");

/** OpenAI's Responses API. A call whose input is a string is a free-form tool's, and a dot ends a namespace. */
export const responses = {
  path: /^\/v1\/responses$/,
  title: '{"title":"Stand-in title"}',
  messagesOf: (body) => body.input.map((raw) => ({ role: roleOf(raw), words: wordsOf(raw.content), raw })),
  async *stream({ text, calls, streamUntil, usage: { input, cacheRead, output, reasoning } }) {
    const id = freshId("resp");
    yield event("response.created", { response: { id } });
    const items = calls?.map(([name, args]) => ({
      id: freshId("fc"),
      call_id: freshId("call"),
      name: name.split(".").at(-1),
      ...(name.includes(".") && { namespace: name.split(".")[0] }),
      ...(typeof args === "string"
        ? { type: "custom_tool_call", input: args }
        : { type: "function_call", arguments: JSON.stringify(args) }),
    })) ?? [{ type: "message", id: freshId("msg"), role: "assistant", content: [{ type: "output_text", text }] }];
    if (!calls) {
      yield event("response.output_item.added", { item: { ...items[0], content: [] } });
      yield event("response.output_text.delta", { delta: text });
    }
    await streamUntil;
    for (const item of items) yield event("response.output_item.done", { item });
    const usage = {
      input_tokens: input + cacheRead,
      input_tokens_details: { cached_tokens: cacheRead },
      output_tokens: output,
      output_tokens_details: { reasoning_tokens: reasoning },
      total_tokens: input + cacheRead + output,
    };
    yield event("response.completed", { response: { id, usage } });
  },
};
