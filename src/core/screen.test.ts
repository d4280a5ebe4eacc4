import { expect, test } from "bun:test";
import { isStyled, screenLines } from "./screen";

test.each([
  ["WezTerm's change of style, which names a character set", "a\x1b(B\x1b[0;7m \x1b(B\x1b[mb\r\n", "a b\n"],
  ["a link", "\x1b]8;id=1;https://example.com\x1b\\docs\x1b]8;;\x1b\\", "docs"],
  ["a prompt mark and a picture", "\x1b]133;A\x07$ \x1bPq#0;2;0;0;0\x1b\\\x1b_Gi=1\x1b\\ls", "$ ls"],
  ["kitty's sized text", "\x1b]66;w=2;❯\x07 \x1b]66;s=2;a;b\x1b\\", "❯ a;b"],
  ["tmux's line drawing", "\x0elqk\x0f quit", "┌─┐ quit"],
  ["line drawing by a named set", "\x1b(0mqj\x1b(B quit", "└─┘ quit"],
  ["a move to the right", "a\x1b[3Cb\x1b[Cc", "a   b c"],
  ["a repeated character", "─\x1b[3b", "────"],
  ["concealed text", "a\x1b[8msecret\x1b[28mb", "a      b"],
  ["an erased rest of the line", "a\x1b[44m\x1b[K\x1b[m", "a"],
  ["an eight-bit sequence", "\x9b1ma", "a"],
])("%s reads as a person sees it", (_case, screen, seen) => {
  expect(screenLines(screen).join("\n")).toBe(seen);
});

test.each([
  ["a dim hint under WezTerm's cursor", "> \x1b(B\x1b[0;7mT\x1b(B\x1b[0;2mry this\x1b(B\x1b[m", ">"],
  ["a colour with colons", "> \x1b[38:2:2:2:2mtyped", "> typed"],
  ["a double underline", "> \x1b[4:2mtyped", "> typed"],
  ["a keyboard mode that ends like a style", "> \x1b[>4;2mtyped", "> typed"],
  ["dimness after a colour with colons", "> \x1b[38:5:38;2mhint", ">"],
])("with %s, only what was typed is left", (_case, screen, typed) => {
  expect(screenLines(screen, { typedOnly: true })).toEqual([typed]);
});

test("a screen is styled only if its foot is", () => {
  const prompt = "\x1b[32m$\x1b[m agent\n";
  expect([isStyled(`${prompt}box`), isStyled(prompt + "row\n".repeat(6))]).toEqual([true, false]);
});
