import type { Device } from "../core/model/pairing";
import { tellAll } from "../system/log";
import { pollUntil } from "../system/poll";

/** A page that polls has no request open between two polls, and a slow network needs this long for the next. */
const BETWEEN_POLLS_MS = 5_000;

/** The devices that have the page open, as their streams and polls show. */
export class Watchers {
  readonly #open = new Map<AbortController, Device>();
  readonly #expected = new Map<string, { device: Device; until: number }>();
  readonly #onTest: ((device: Device) => void)[] = [];

  /** Returns an abort signal for one HTTP request, which fires when the client leaves or its device is cut off. */
  abortOnRevoke(device: Device, request: AbortSignal): { signal: AbortSignal; end(): void } {
    const controller = new AbortController();
    const end = (): void => {
      this.#open.delete(controller);
      controller.abort();
    };
    this.#open.set(controller, device);
    request.addEventListener("abort", end);
    return { signal: controller.signal, end };
  }

  /** Runs one long poll. A device that stays for the answer is expected to ask again. */
  async poll<Reply>(device: Device, request: AbortSignal, wait: (cut: AbortSignal) => Promise<Reply>): Promise<Reply> {
    const { signal, end } = this.abortOnRevoke(device, request);
    try {
      return await wait(signal);
    } finally {
      if (signal.aborted) this.#expected.delete(device.id);
      else this.#expected.set(device.id, { device, until: Date.now() + BETWEEN_POLLS_MS });
      end();
    }
  }

  devices(): Device[] {
    const expected = [...this.#expected.values()].filter(({ until }) => Date.now() < until);
    return [...this.#open.values(), ...expected.map(({ device }) => device)];
  }

  /** Has a device's page show a test alert. It returns false if that page is not open within `limitMs`. */
  async test(device: Device, limitMs: number): Promise<boolean> {
    tellAll("a test alert", this.#onTest, device);
    return (await pollUntil(limitMs, () => this.devices().some(({ id }) => id === device.id), 100)) !== null;
  }

  onTest(listener: (device: Device) => void): void {
    this.#onTest.push(listener);
  }

  cutOff(device: Device): void {
    this.#expected.delete(device.id);
    for (const [controller, { id }] of this.#open) {
      if (id === device.id && this.#open.delete(controller)) controller.abort();
    }
  }
}
