import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../harness/sandbox";
import { commandFlags, configKeys } from "./surface";

const FLAGS = commandFlags();
const KEYS = configKeys();
const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const INTERNAL = ["index", "install", "relay"];

function faultsOf(page) {
  const text = read(page);
  const blocks = Array.from(text.matchAll(/^```.*\n([\s\S]*?)^```/gm), ([, block]) => block.split("\n")).flat();
  const spans = Array.from(text.replace(/^```[\s\S]*?^```/gm, "").matchAll(/`([^`]+)`/g), ([, span]) => span);
  const faults = [];
  for (const code of [...blocks, ...spans]) {
    const named = /(?:^|[ (/])beckon ([a-z]+\b(?! (?:right|--))[^#|)]*|[a-z]+ --(?!\s)[^#|)]*)/.exec(
      code.replace(/^.* -- (?=beckon)|^sketchybar .*/, ""),
    )?.[1];
    const [name, ...words] = (named ?? code).split(/[\s[\]]+/);
    if (named && !FLAGS.has(name)) faults.push(`beckon ${name}`);
    const flags = FLAGS.has(name)
      ? words.filter((word) => /^--[a-z]/.test(word)).map((word) => /^[\w-]+/.exec(word)[0])
      : [];
    faults.push(...flags.filter((flag) => !FLAGS.get(name).includes(flag)).map((flag) => `${name} ${flag}`));
    const key = code.replace("STATE", "done");
    if (/^\w+(\.\w+)+$/.test(key) && KEYS.includes(key.split(".")[0]) && !KEYS.includes(key)) faults.push(key);
  }
  const links = Array.from(text.matchAll(/\]\((?!https?:)([^)#]+)/g), ([, path]) => path);
  return [...faults, ...links.filter((path) => !existsSync(join(ROOT, dirname(page), path)))];
}

test.each(PAGES)("%s names only commands, flags, config keys and files that exist", (page) => {
  expect(faultsOf(page)).toEqual([]);
});

test("every command, flag and page is documented", () => {
  const manual = read("docs/commands.md");
  const wanted = [...FLAGS]
    .filter(([name]) => !INTERNAL.includes(name))
    .flatMap(([name, flags]) => [`\`${name}`, ...flags.filter((flag) => flag.startsWith("--"))]);
  expect(wanted.filter((word) => !manual.includes(word))).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !read("README.md").includes(page))).toEqual([]);
});
