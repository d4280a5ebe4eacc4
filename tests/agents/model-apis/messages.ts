import { event, freshId, wordsOf } from "./parts";

/** Anthropic's Messages API. */
export const messages = {
  path: /^\/v1\/messages$/,
  title: '{"title":"Stand-in title"}',
  messagesOf: (body) => body.messages.map((raw) => ({ role: raw.role, words: wordsOf(raw.content), raw })),
  async *stream({ model, text, calls, streamUntil, usage: { input, cacheRead, output } }) {
    const usage = { input_tokens: input, cache_read_input_tokens: cacheRead, output_tokens: output };
    const message = { id: freshId("msg"), type: "message", role: "assistant", model, content: [] };
    yield event("message_start", { message: { ...message, usage: { ...usage, output_tokens: 1 } } });
    const blocks = calls?.map(([name, input]) => [
      { type: "tool_use", id: freshId("toolu"), name, input: {} },
      { type: "input_json_delta", partial_json: JSON.stringify(input) },
    ]) ?? [
      [
        { type: "text", text: "" },
        { type: "text_delta", text },
      ],
    ];
    for (const [index, [content_block, delta]] of blocks.entries()) {
      yield event("content_block_start", { index, content_block });
      yield event("content_block_delta", { index, delta });
      await streamUntil;
      yield event("content_block_stop", { index });
    }
    yield event("message_delta", { delta: { stop_reason: calls ? "tool_use" : "end_turn" }, usage });
    yield event("message_stop", {});
  },
};
