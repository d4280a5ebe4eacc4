// Finds the syntax and the APIs in built scripts that the oldest Safari lacks.
import { parse } from "acorn";
import { full } from "acorn-walk";
import { APIS } from "./support";

/** Safari 16.4 has all the syntax of this edition, and none of the later ones. Acorn checks regular expressions too. */
const SYNTAX = { ecmaVersion: 2023, sourceType: "module" };

const GLOBAL_OBJECTS = ["window", "self", "globalThis"];
const INSTANCES = { document: "Document", navigator: "Navigator", performance: "Performance", crypto: "Crypto" };

const LACKING = new Set(APIS.filter(({ lacking }) => lacking).map(({ path }) => path.join(".")));

/** An object's class is unknown here, so a method counts only if nothing that Safari has goes by the same name. */
const NEW_NAMES = new Set(
  APIS.filter(({ lacking, path }) => lacking && path.length > 1).map(({ path }) => path.at(-1)),
);
for (const { lacking, path } of APIS) if (!lacking) NEW_NAMES.delete(path.at(-1));

const nameOf = (member) => (member.computed ? member.property.value : member.property.name);

/** Gives a chain such as `window.Map.groupBy` as MDN names it, or null for any other expression. */
function pathOf(node) {
  if (node.type === "Identifier") return node.name;
  if (node.type !== "MemberExpression") return null;
  const owner = pathOf(node.object);
  if (GLOBAL_OBJECTS.includes(owner)) return nameOf(node);
  return owner && `${Object.hasOwn(INSTANCES, owner) ? INSTANCES[owner] : owner}.${nameOf(node)}`;
}

function definedBy(node) {
  if (node.type === "AssignmentExpression" && node.left.type === "MemberExpression") return nameOf(node.left);
  return node.key?.name;
}

/** Takes all the chunks together, since one may call a method that another defines. */
export function lackingInScripts(sources) {
  const found = new Set();
  const called = new Set();
  const defined = new Set();
  const visit = (node) => {
    defined.add(definedBy(node));
    if (LACKING.has(pathOf(node))) found.add(pathOf(node));
    const isMethodCall = node.type === "CallExpression" && node.callee.type === "MemberExpression";
    if (isMethodCall && !LACKING.has(pathOf(node.callee))) called.add(nameOf(node.callee));
  };
  for (const source of sources) {
    try {
      full(parse(source, SYNTAX), visit);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      found.add(`syntax: ${error.message}: ${source.slice(Math.max(error.pos - 30, 0), error.pos + 30)}`);
    }
  }
  const methods = [...called].filter((name) => NEW_NAMES.has(name) && !defined.has(name));
  return [...found, ...methods.map((name) => `.${name}()`)];
}
