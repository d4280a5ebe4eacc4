// Finds what the oldest Safari lacks in a built style sheet.
import { parse, walk } from "css-tree";
import { CSS, isLacking, partsOf } from "./support";

const PREFIX = "-webkit-";

/** MDN files a function under the type of its value, as in `color.light-dark`. The shallowest entry is its own. */
function functionNamed(name, level = [CSS.types]) {
  const parts = level.flatMap(partsOf);
  if (parts.length === 0) return null;
  const deeper = parts.map(([, part]) => part);
  return parts.find(([key]) => key === name)?.[1] ?? functionNamed(name, deeper);
}

/** A property that Safari has only with its prefix passes, if the same block has that form too. */
function isPropertyLacking(property, block) {
  const feature = CSS.properties[property];
  const hasPrefixed = block?.children.some((sibling) => sibling.property === PREFIX + property);
  return isLacking(feature) && !(hasPrefixed && !isLacking(feature, PREFIX));
}

/** Gives the name of what a node uses and Safari lacks, or something falsy. */
function lackingIn(node, { declaration, block, rule, atrule }) {
  const { type, name, property, unit } = node;
  switch (type) {
    case "Declaration":
      return isPropertyLacking(property, block) && property;
    case "Identifier": {
      const feature = CSS.properties[declaration?.property];
      return !isLacking(feature) && isLacking(feature?.[name]) && `${declaration.property}: ${name}`;
    }
    case "Function":
      if (node.children.first?.name === "from") return `${name}(from)`;
      return isLacking(functionNamed(name)) && `${name}()`;
    case "Dimension":
      return isLacking(CSS.types.length[unit]) && `the unit ${unit}`;
    case "PseudoClassSelector":
      return isLacking(CSS.selectors[name]) && `:${name}`;
    case "PseudoElementSelector":
      return isLacking(CSS.selectors[name]) && `::${name}`;
    case "Feature":
      return isLacking(CSS["at-rules"][atrule.name]?.[name]) && `@${atrule.name} (${name})`;
    case "Atrule":
      return isLacking(CSS["at-rules"][name]) ? `@${name}` : rule && "nesting";
    case "Rule":
    case "NestingSelector":
      return rule && "nesting";
    // The parser leaves as it is what it does not understand, such as a nested rule that starts with a name.
    case "Raw":
      return node.value.trim() && `unparsed: ${node.value.slice(0, 40)}`;
  }
}

export function lackingInStyles(source) {
  const found = new Set();
  walk(parse(source, { parseCustomProperty: true }), function (node) {
    const isFallbackOfVariable = node.type === "Raw" && this.function;
    const lacking = !isFallbackOfVariable && lackingIn(node, this);
    if (lacking) found.add(lacking);
  });
  return [...found];
}
