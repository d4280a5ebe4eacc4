// Calls the daemon as the menu bar app would.
import { until } from "./wait";

/** Plays the menu bar app's part. */
export class FakeApp {
  #sequence = 0;

  constructor(sandbox) {
    this.sandbox = sandbox;
    this.process = sandbox.spawn(["sleep", "600"]);
  }

  async view(after = "") {
    return (await this.sandbox.api(`/v1/menu?after=${after}`)).json();
  }

  async post(route, body) {
    return (await this.sandbox.api(`/v1/menu/${route}`, { method: "POST", body: JSON.stringify(body) })).status;
  }

  report(fields) {
    this.#sequence += 1;
    return this.post("presence", { pid: this.process.pid, sequence: this.#sequence, ...fields });
  }

  /** Follows a path of titles through the menu, and clicks the last. */
  async choose(...titles) {
    const row = titles.reduce(
      (menu, title) => menu.rows.find((row) => row.title?.startsWith(title)),
      await this.view(),
    );
    return this.post("actions", { id: row.action });
  }

  notifications(count) {
    return until(`${count} notifications`, async () => {
      const { notifications } = await this.view();
      return notifications.length === count && notifications;
    });
  }
}
