// Lets a test wait for a condition instead of for a fixed time.

/** Polls until `probe` gives something truthy. The limit only ends a test that has already failed. */
export async function until(what, probe, limitMs = 30_000) {
  const deadline = Date.now() + limitMs;
  for (;;) {
    const value = await probe();
    if (value) return value;
    if (Date.now() > deadline)
      throw new Error(`Gave up waiting for ${typeof what === "function" ? await what() : what}`);
    await Bun.sleep(20);
  }
}
