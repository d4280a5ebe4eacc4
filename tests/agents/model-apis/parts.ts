export function freshId(prefix) {
  return `${prefix}_${crypto.randomUUID().replaceAll("-", "").slice(0, 20)}`;
}

export const data = (fields) => `data: ${JSON.stringify(fields)}\n\n`;
export const event = (type, fields) => `event: ${type}\n${data({ type, ...fields })}`;

/** What a person or a model wrote, without an agent's reminders. */
export function wordsOf(content = "") {
  const text = typeof content === "string" ? content : (content ?? []).map((block) => block.text ?? "").join("\n");
  return text.replace(/<system[-_]reminder>(?:(?!<task-notification>).)*?<\/system[-_]reminder>/gs, "").trim();
}
