/** Polls until `probe` gives something truthy. Null if the time runs out first. */
export async function pollUntil<T>(
  limitMs: number,
  probe: () => Promise<T | null> | T | null,
  pollMs = 10,
): Promise<T | null> {
  for (const deadline = Date.now() + limitMs; ; await Bun.sleep(pollMs)) {
    const found = await probe();
    if (found) return found;
    if (Date.now() >= deadline) return null;
  }
}
