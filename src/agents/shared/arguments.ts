import type { Agent } from "../agent";

/** Returns `Agent.start` for a program that takes `--model=NAME`, and its first prompt in `promptFlag` or after `--`. */
export function startingWith(promptFlag?: string): Agent["start"] {
  return ({ prompt, model }) => {
    const args = model ? [`--model=${model}`] : [];
    if (!prompt) return args;
    return promptFlag ? [...args, `${promptFlag}=${prompt}`] : [...args, "--", prompt];
  };
}
