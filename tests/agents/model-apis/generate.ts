import { data, wordsOf } from "./parts";

/** Google's generateContent API. */
export const generate = {
  path: /:streamGenerateContent$/,
  messagesOf: (body) =>
    body.contents.map((raw) => ({
      role: raw.role === "model" ? "assistant" : raw.role,
      words: wordsOf(raw.parts),
      raw,
    })),
  async *stream({ text, calls, streamUntil, usage: { input, cacheRead, output, reasoning } }) {
    const parts = calls?.map(([name, args]) => ({ functionCall: { name, args } })) ?? [{ text }];
    if (streamUntil) yield data({ candidates: [{ content: { role: "model", parts } }] });
    await streamUntil;
    const usageMetadata = {
      promptTokenCount: input + cacheRead,
      cachedContentTokenCount: cacheRead,
      candidatesTokenCount: output - reasoning,
      thoughtsTokenCount: reasoning,
      totalTokenCount: input + cacheRead + output,
    };
    yield data({ candidates: [{ content: { role: "model", parts }, finishReason: "STOP" }], usageMetadata });
  },
};
