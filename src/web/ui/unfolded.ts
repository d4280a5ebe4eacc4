import { useState } from "preact/hooks";

const choices = new Map<string, boolean>();

/** Whether something is unfolded. The reader's choice outlasts its view, so that Back finds all as it was left. */
export function useUnfolded(key: string, atFirst = false): [boolean, (isUnfolded: boolean) => void] {
  const [isUnfolded, setUnfolded] = useState(choices.get(key) ?? atFirst);
  return [
    isUnfolded,
    (chosen) => {
      if (chosen !== isUnfolded) choices.set(key, chosen);
      setUnfolded(chosen);
    },
  ];
}
