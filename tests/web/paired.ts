// What the page's journeys share.
import { expect } from "bun:test";

/** Starts the daemon, lets `prepare` make its sessions, and opens the page on a paired device. */
export async function pairedTab(engine, sandbox, prepare, options) {
  const daemon = await sandbox.startDaemon();
  const made = await prepare?.(sandbox);
  const tab = await engine.open(sandbox, (await sandbox.json("pair")).url, options);
  await tab.byText(/needs? you$/).waitFor();
  return { tab, made, daemon };
}

export const toRequest = ({ id }) => `#${new URLSearchParams({ request: id })}`;

export const toSession = ({ id }, tab = "conversation") => `#${new URLSearchParams({ session: id, tab })}`;

export const cardOf = (tab, text) => tab.byCss(".card").having(text);

export const scrollTo = (scroller, top) => scroller.evaluate((element, top) => element.scrollTo(0, top), top);

export async function expectNoProblems(tab) {
  expect(await tab.problems()).toEqual([]);
}
