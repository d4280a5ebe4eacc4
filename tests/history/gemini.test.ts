import { describe, expect, test } from "bun:test";
import { HistorySandbox, timeAt } from "../harness/transcript-rows";
import { spoken } from "./stores";

describe("Gemini CLI", () => {
  const header = { sessionId: "g", startTime: timeAt(0) };
  const asked = { id: "u", type: "user", timestamp: timeAt(0), content: "Count the herons" };
  const answer = (id, output) => ({
    id,
    type: "gemini",
    timestamp: timeAt(1),
    model: "gemini-2.5-pro",
    content: `Reply ${id}`,
    tokens: { output },
  });

  test.each([
    [".gemini/projects.json", { projects: { "/code/shop": "shop" } }],
    [".gemini/trustedFolders.json", { "/code/shop": "TRUST_FOLDER" }],
    [".gemini/tmp/shop/.project_root", "/code/shop"],
  ])("a whole document in a hashed folder gets its project from %s", async (file, content) => {
    await using sandbox = new HistorySandbox();
    sandbox.write(file, content);
    const path = `.gemini/tmp/${new Bun.CryptoHasher("sha256").update("/code/shop").digest("hex")}/chats/session-1.json`;
    sandbox.write(path, { ...header, messages: [asked, answer("a", 1)] });
    await sandbox.totals();
    sandbox.write(path, { ...header, summary: "Birds", messages: [asked, answer("a", 1), answer("b", 10)] });
    expect((await sandbox.report("project")).rows).toMatchObject([{ project: "shop", output: 11 }]);
    expect((await sandbox.json("search", "herons")).results).toMatchObject([{ title: "Birds" }]);
  });

  test("messages that are set anew count once, and a rewind takes nothing back", async () => {
    await using sandbox = new HistorySandbox();
    const anew = { $set: { messages: [asked, answer("a", 1), answer("c", 100)] } };
    sandbox.append(".gemini/tmp/shop/chats/session-1.jsonl", [
      header,
      asked,
      answer("a", 1),
      answer("b", 10),
      { $rewindTo: "b" },
      anew,
    ]);
    expect(await sandbox.outputs()).toEqual({ g: 111 });
    expect(await spoken(sandbox, "g")).toEqual([
      "user: Count the herons",
      ...["a", "b", "c"].map((id) => `assistant: Reply ${id}`),
    ]);
  });
});
