// Says what the oldest Safari that the page supports has, according to MDN's data.
import data from "@mdn/browser-compat-data" with { type: "json" };

export const CSS = data.css;

const OLDEST = "16.4";

/** A version may be "preview", false, or a bound such as "≤4". */
const isReached = (version) =>
  /\d/.test(version) && version.replace("≤", "").localeCompare(OLDEST, "en", { numeric: true }) <= 0;

/** Says whether the feature is known and Safari on an iPhone lacks it, under the given prefix or under none. */
export function isLacking(feature, prefix) {
  const statements = feature?.__compat?.support.safari_ios;
  if (!statements) return false;
  return ![statements]
    .flat()
    .filter((statement) => statement.prefix === prefix && !statement.flags && !statement.alternative_name)
    .some(({ version_added, version_removed }) => isReached(version_added) && !isReached(version_removed));
}

export const partsOf = (feature) => Object.entries(feature).filter(([name]) => name !== "__compat");

/** MDN writes `parse_static` and `scrollend_event`. Other names with an underscore describe behaviour. */
function memberNamed(key) {
  const name = key.replace(/_static$/, "").replace(/^(\w+)_event$/, "on$1");
  return /^[a-z][a-z\d]*$/i.test(name) ? name : null;
}

function apisOf(owner, feature) {
  return partsOf(feature).flatMap(([key, part]) => {
    const name = memberNamed(key);
    // A constructor is listed among the members of its own class.
    if (!name || name === owner.at(-1)) return [];
    const path = [...owner, name];
    const lacking = isLacking(part);
    const hasMembers = owner.length === 0 || (owner[0] === "Intl" && /^[A-Z]/.test(name));
    // The members of a missing class are out of reach, or an older class has them.
    return [
      { path, lacking, isStatic: key.endsWith("_static") },
      ...(hasMembers && !lacking ? apisOf(path, part) : []),
    ];
  });
}

/** Every global and member, such as `{ path: ["Map", "groupBy"], lacking: true }`. */
export const APIS = [...apisOf([], data.javascript.builtins), ...apisOf([], data.api)].map(({ path, ...facts }) => ({
  path: path[0] === "Window" && path.length > 1 ? path.slice(1) : path,
  ...facts,
}));
