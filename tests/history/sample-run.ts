import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { reply, said } from "../harness/transcript-rows";

const calling = (id, name, input, seconds) =>
  reply(id, 1, { seconds, content: [{ type: "tool_use", id, name, input }] });
const result = (id, content, seconds, is_error) =>
  said([{ type: "tool_result", tool_use_id: id, content, is_error }], seconds);

/** Writes the transcript of a session called `run`, and gives its path. */
export function aRun(sandbox, cwd = "/code/shop") {
  return sandbox.claude(
    "run",
    said('Fix the "foo-bar" crash in 登录页面', 0, { cwd }),
    calling("c1", "Edit", { file_path: `${cwd}/src/auth/token.ts` }, 10),
    calling("c2", "Bash", { command: "npm test -- --watch=false && echo $?" }, 20),
    result("c2", "1 failed", 30, true),
    calling("c3", "Skill", { skill: "deploy" }, 40),
    reply("m1", 1000, { seconds: 60, content: [{ type: "text", text: "The café opens again." }] }),
    said("Thanks", 360),
  );
}

export const found = async (sandbox, ...args) =>
  JSON.parse(await sandbox.output([sandbox.binary, "search", "--json", ...args])).results;

export const storedBytes = ({ paths }) =>
  readdirSync(paths.home)
    .filter((name) => name.includes(".db"))
    .map((name) => readFileSync(join(paths.home, name), "latin1"))
    .join("");
