// These views load together, when the first of them is opened. As chunks of their own they would split the code that
// they share with the first load into a dozen requests, which compress worse.
export { Alerts } from "./alerts";
export { Browse } from "./history/browse";
export { Usage } from "./history/usage";
export { ChangesTab } from "./session/changes";
export { QueueList } from "./session/queue";
export { SummaryTab } from "./session/summary";
export { TerminalTab } from "./session/terminal";
export { Start } from "./start";
