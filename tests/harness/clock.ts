// Lets a test move time by hand.
import { jest } from "bun:test";

/** Replaces the clock and all timers until it is disposed of. */
export function fakeClock(start) {
  jest.useFakeTimers({ now: start });
  return {
    /** Time moves in small steps, so that work which a timer begins can finish before the next. */
    async advance(ms, stepMs = 25) {
      for (let left = ms; left > 0; left -= stepMs) {
        jest.advanceTimersByTime(Math.min(stepMs, left));
        for (let turn = 0; turn < 20; turn += 1) await Promise.resolve();
      }
    },
    [Symbol.dispose]: () => jest.useRealTimers(),
  };
}
