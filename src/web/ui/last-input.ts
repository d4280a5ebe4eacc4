const state = { wasKey: false };

for (const type of ["keydown", "pointerdown"]) {
  addEventListener(type, () => Object.assign(state, { wasKey: type === "keydown" }), true);
}

/** Whether the user last used the keyboard, and not a pointer or a finger. */
export function lastInputWasKey(): boolean {
  return state.wasKey;
}
