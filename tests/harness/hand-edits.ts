// Edits an agent's settings as people and other tools do between Beckon's set-up and its removal.
const isBeckons = (hook) => hook.command?.includes("beckon-hook.sh");
const own = (mark) => ({ type: "command", command: `touch ${mark}` });

/** Each takes one event's groups, and a file that the user's new hook is to make, and says if it added one. */
export const HAND_EDITS = {
  "narrow with a matcher": (groups) => void Object.assign(ours(groups) ?? {}, { matcher: ".*" }),
  "raise the timeout": (groups) => void Object.assign(hookIn(groups) ?? {}, { timeout: 30 }),
  "copy the group": (groups) => void (ours(groups) && groups.push(structuredClone(ours(groups)))),
  "delete the group": (groups) => void (ours(groups) && groups.splice(groups.indexOf(ours(groups)), 1)),
  reverse: (groups) => void groups.reverse(),
  "add a group before": (groups, mark) => groups.unshift({ hooks: [own(mark)] }) > 0,
  "add a group after": (groups, mark) => groups.push({ matcher: ".*", hooks: [own(mark)] }) > 0,
  "join the group": (groups, mark) => ours(groups)?.hooks.push(own(mark)) > 0,
  "add to the command": (groups, mark) => {
    const hook = hookIn(groups);
    if (hook) hook.command = `touch ${mark}; ${hook.command}`;
    return Boolean(hook);
  },
};

function ours(groups) {
  return groups.find(({ hooks }) => hooks.some(isBeckons));
}

function hookIn(groups) {
  return ours(groups)?.hooks.find(isBeckons);
}
