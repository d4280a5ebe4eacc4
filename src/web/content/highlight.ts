// Colours code and diffs with Prism's grammars. It gives spans of text, never HTML.
import bash from "refractor/bash";
import { refractor } from "refractor/core";
import cpp from "refractor/cpp";
import csharp from "refractor/csharp";
import css from "refractor/css";
import diff from "refractor/diff";
import docker from "refractor/docker";
import go from "refractor/go";
import java from "refractor/java";
import json from "refractor/json";
import kotlin from "refractor/kotlin";
import python from "refractor/python";
import ruby from "refractor/ruby";
import rust from "refractor/rust";
import sql from "refractor/sql";
import swift from "refractor/swift";
import toml from "refractor/toml";
import tsx from "refractor/tsx";
import yaml from "refractor/yaml";
import { changedWords } from "./changed-words";
import type { DiffLine } from "./parse-diff";
import type { Span } from "./spans";

type Node = ReturnType<typeof refractor.highlight>["children"][number];

const GRAMMARS = [
  bash,
  cpp,
  csharp,
  css,
  diff,
  docker,
  go,
  java,
  json,
  kotlin,
  python,
  ruby,
  rust,
  sql,
  swift,
  toml,
  tsx,
  yaml,
];
for (const grammar of GRAMMARS) refractor.register(grammar);
refractor.alias({
  bash: ["zsh", "console"],
  c: ["h", "m"],
  cpp: ["cc", "hpp"],
  css: ["scss", "less"],
  javascript: ["mjs", "cjs"],
  json: ["jsonc", "jsonl"],
  markup: ["vue", "svelte", "plist"],
  rust: ["rs"],
  typescript: ["mts", "cts"],
});

/** Some grammars take quadratic time, so longer texts and lines stay plain. */
const LONGEST_TEXT = 60_000;
const LONGEST_LINE = 2_000;

/** `language` is a name or a file's extension. The result has the spans of each line. */
export function highlightLines(lines: string[], language: string): Span[][] {
  const text = lines.join("\n");
  const isSmall = text.length <= LONGEST_TEXT && lines.every(({ length }) => length <= LONGEST_LINE);
  const spans =
    isSmall && refractor.registered(language)
      ? refractor.highlight(text, language).children.flatMap((node) => spansOf(node))
      : [];
  // What is approved must be the very text that was asked, and a character that was cut in two would show as codes.
  const isFaithful =
    spans.map((span) => span.text).join("") === text && !spans.some((span) => /\p{Cs}/u.test(span.text));
  return isFaithful ? splitIntoLines(spans) : lines.map((line) => [{ text: line }]);
}

function spansOf(node: Node, kind?: string): Span[] {
  if (node.type === "text") return [{ text: node.value, kind }];
  if (node.type !== "element") return [];
  const [, own] = node.properties.className as string[];
  return node.children.flatMap((child) => spansOf(child, own));
}

function splitIntoLines(spans: Span[]): Span[][] {
  const lines: Span[][] = [[]];
  for (const { text, kind } of spans) {
    for (const [index, part] of text.split("\n").entries()) {
      if (index > 0) lines.push([]);
      if (part) lines.at(-1)?.push({ text: part, kind });
    }
  }
  return lines;
}

/** The old and the new side are coloured apart, since each is code and their mixture is not. */
export function highlightHunk(hunk: DiffLine[], language: string): Span[][] {
  const spansByLine = new Map<DiffLine, Span[]>();
  for (const side of ["removed", "added"]) {
    const lines = hunk.filter(({ kind }) => kind === side || kind === "same");
    const coloured = highlightLines(
      lines.map(({ text }) => text),
      language,
    );
    for (const [index, line] of lines.entries()) spansByLine.set(line, coloured[index] ?? []);
  }
  for (const [line, words] of changedWords(hunk)) spansByLine.set(line, overlay(spansByLine.get(line) ?? [], words));
  return hunk.map((line) => spansByLine.get(line) ?? [{ text: line.text }]);
}

/** Joins two ways of cutting up one line into one, whose spans have the properties of both. */
function overlay(colours: Span[], words: Span[]): Span[] {
  const spans: Span[] = [];
  const rest = [...words];
  for (const { text, kind } of colours) {
    for (let at = 0, word = rest[0]; word && at < text.length; word = rest[0]) {
      const length = Math.min(word.text.length, text.length - at);
      spans.push({ text: text.slice(at, at + length), kind, changed: word.changed });
      at += length;
      if (length === word.text.length) rest.shift();
      else rest[0] = { ...word, text: word.text.slice(length) };
    }
  }
  return spans;
}
