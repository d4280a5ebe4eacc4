// Makes a session with thousands of turns.
import { started } from "../sample-sessions";
import { bash, prompt, recordUntil, reply } from "./rows";

const SENTENCE = "The importer now keeps the original order, and skips the rows that it has already seen. ";

const ENDINGS = [
  "Done.",
  SENTENCE.repeat(2),
  "Three things changed:\n\n- The parser streams\n- Errors name their line\n- Empty files are fine",
  `${SENTENCE.repeat(5)}\n\n${SENTENCE.repeat(3)}`,
  "Call it like this:\n\n```ts\nfor await (const row of parse(file)) {\n  await save(row);\n}\n```",
  "这一批已经导入完毕，没有发现重复的记录。",
  SENTENCE,
];

function turn(number) {
  const check =
    number % 10 === 0 ? bash(`npm run import -- --batch ${number}`, `Import batch ${number}`, "ok\n".repeat(30)) : [];
  return [
    prompt(`Prompt ${number}: import the next batch.${" Keep an eye on the duplicates.".repeat(number % 4)}`),
    ...check,
    reply(`Reply ${number}: ${ENDINGS[number % ENDINGS.length].trim()}`),
  ];
}

/** Turn 7 starts with "Prompt 7:" and ends with "Reply 7:". Every tenth turn runs a command. Gives the agent. */
export async function longConversation(sandbox, turns = 2_000) {
  const agent = await started(sandbox, "importer", "Import the old catalogue");
  const rows = Array.from({ length: turns }, (_, index) => turn(index + 1)).flat();
  recordUntil(agent, Date.now(), [{ type: "ai-title", aiTitle: "Import the old catalogue" }, ...rows]);
  await agent.hook("Stop", { last_assistant_message: rows.at(-1).message.content[0].text });
  return agent;
}
