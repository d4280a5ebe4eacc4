/** Calls `probe`, at least once, until it gives something truthy. Returns that, or null if the time runs out first. */
export async function pollUntil<T>(
  limitMs: number,
  probe: () => Promise<T | null | undefined | false> | T | null | undefined | false,
  everyMs = 10,
): Promise<T | null> {
  const deadline = Date.now() + limitMs;
  while (true) {
    const found = await probe();
    if (found) return found;
    if (Date.now() >= deadline) return null;
    await Bun.sleep(everyMs);
  }
}
