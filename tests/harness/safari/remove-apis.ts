// Takes from Chromium the APIs that the oldest Safari lacks. This catches the uses that no reading of the code can.
import { APIS } from "./support";

function remove(apis) {
  // The class that all typed arrays extend has no global name.
  const named = (owner, name) => (name === "TypedArray" ? Object.getPrototypeOf(Int8Array) : owner?.[name]);
  const holders = apis.map(({ path, isStatic }) => {
    const owner = path.slice(0, -1).reduce(named, globalThis);
    return !isStatic && Object.hasOwn(owner?.prototype ?? {}, path.at(-1)) ? owner.prototype : owner;
  });
  for (const [index, { path }] of apis.entries()) delete holders[index]?.[path.at(-1)];
}

/** Gives a script that has to run before the page's own. */
export function removalOfNewerApis() {
  return `(${remove})(${JSON.stringify(APIS.filter(({ lacking }) => lacking))})`;
}
