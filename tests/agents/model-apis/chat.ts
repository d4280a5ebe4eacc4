import { data, freshId, wordsOf } from "./parts";

/** OpenAI's Chat Completions API. */
export const chat = {
  path: /^\/v1\/chat\/completions$/,
  messagesOf: (body) => body.messages.map((raw) => ({ role: raw.role, words: wordsOf(raw.content), raw })),
  async *stream({ model, text, calls, streamUntil, usage: { input, cacheRead, output, reasoning } }) {
    const head = { id: freshId("chat"), object: "chat.completion.chunk", created: 1, model };
    const tool_calls = calls?.map(([name, args], index) => ({
      index,
      id: freshId("call"),
      type: "function",
      function: { name, arguments: JSON.stringify(args) },
    }));
    yield data({ ...head, choices: [{ index: 0, delta: { role: "assistant", content: text, tool_calls } }] });
    await streamUntil;
    const usage = {
      prompt_tokens: input + cacheRead,
      prompt_tokens_details: { cached_tokens: cacheRead },
      completion_tokens: output,
      completion_tokens_details: { reasoning_tokens: reasoning },
      total_tokens: input + cacheRead + output,
    };
    yield data({ ...head, choices: [{ index: 0, delta: {}, finish_reason: calls ? "tool_calls" : "stop" }], usage });
    yield "data: [DONE]\n\n";
  },
};
