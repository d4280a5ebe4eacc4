import { describe, expect, test } from "bun:test";
import * as codex from "../../src/agents/codex/terminal";
import * as copilot from "../../src/agents/copilot/terminal";
import * as gemini from "../../src/agents/gemini/terminal";

/** A terminal that shows `screen` until text is sent to it, and then `after`. */
function terminal(screen, after = screen) {
  const typed = [];
  let lines = screen;
  return {
    typed,
    read: async () => lines.join("\n"),
    press: async (key) => typed.push(key),
    async send(text) {
      typed.push(text);
      lines = after;
    },
  };
}

const subjectOf = (command) => ({ kind: "command", command });
const TALL = {
  gemini: [
    (command) => gemini.approvalByKeys(subjectOf(command), command),
    [
      "╭─╮",
      "│ ╭─╮ │",
      "│ │ ... 1 hidden (Ctrl+O) ... │ │",
      "│ │ echo last │ │",
      "│ ╰─╯ │",
      "│ ● 1. Allow once │",
      "╰─╯",
    ],
  ],
  copilot: [
    (command) => copilot.approvalByKeys({ subject: subjectOf(command) }, command),
    ["│ │ echo last │ │", "│ ╰─╯ │", "│ ❯ 1. Yes │", "╰─╯"],
  ],
  codex: [
    codex.commandByKeys,
    [
      "  Would you like to run the following command?",
      "  $ echo first",
      "  [… 36 lines] ^a view all",
      "",
      "› 1. Yes, proceed (y)",
    ],
  ],
};

describe.concurrent("answers by keys", () => {
  test.each(Object.keys(TALL))("%s: a command too tall to show can be denied, but not approved", async (name) => {
    const [responderFor, screen] = TALL[name];
    const keyboard = terminal(screen);
    const responder = responderFor("echo first\necho last");
    expect([responder.isOn(screen), responderFor("echo other\necho words").isOn(screen)]).toEqual([true, false]);
    expect(await responder.deliver({ decision: "allow" }, keyboard).catch(String)).toMatch(
      /no key was pressed.*interrupt/,
    );
    await responder.deliver({ decision: "deny" }, keyboard);
    expect(keyboard.typed).toEqual(["Escape"]);
  });

  test("the end of a taller command does not pass for the whole of another", async () => {
    const [responderFor, screen] = TALL.copilot;
    const keyboard = terminal(screen);
    await responderFor("echo last").deliver({ decision: "allow" }, keyboard).catch(String);
    expect(keyboard.typed).toEqual([]);
  });

  const checks = { text: "Which checks?", multiple: true, options: [{ label: "Lint" }, { label: "Tests" }] };
  const box = ["╭─╮", "│ Which checks? │", "╰─╯"];

  test("Gemini submits a multiple choice with the Enter that ends the user's own text", async () => {
    const keyboard = terminal(box);
    await gemini.questionsByKeys([checks]).deliver({ answers: [["Lint", "Fuzz"]] }, keyboard);
    expect(keyboard.typed).toEqual(["Enter", "Down", "Down", "Down", "Fuzz"]);
  });

  test("an answer that stops half way says so", async () => {
    const responder = gemini.questionsByKeys([checks, { ...checks, text: "And then?" }]);
    const error = await responder
      .deliver({ answers: [["Fuzz"], ["Lint"]] }, terminal(box, []))
      .catch((thrown) => thrown);
    expect([error.code, error.message]).toEqual(["unconfirmed", expect.stringContaining("Only part")]);
  });
});
