import { basename } from "node:path";
import { Failure } from "../../system/errors";
import { findProgram, run } from "../../system/run";
import { type ChannelDriver, DeliveryError } from "../driver";

const LIMIT_MS = 10_000;
/** What `sysexits.h` calls a temporary failure. */
const TRY_AGAIN = 75;

/**
 * Runs a program with the alert on its standard input. The arguments may hold a token, so they are kept as a secret.
 */
export const command: ChannelDriver<string[]> = {
  name: "command",
  prepare({ target: [name = "", ...args] }) {
    const program = name && findProgram(name);
    if (!program) throw new Failure("bad_request", "Give a program that can be run, and then its arguments.");
    return { secrets: [program, ...args], target: basename(program) };
  },
  open: (commandLine) => ({
    async send({ alert }) {
      const { outcome, code } = await run(commandLine, { input: `${JSON.stringify(alert)}\n`, limitMs: LIMIT_MS });
      if (outcome === "timeout") throw new DeliveryError("The program did not finish in time.", "later");
      // Only `TRY_AGAIN` is retried, since any other failure may have come after the program had done its work.
      if (outcome !== "ok")
        throw new DeliveryError(
          `The program ${code ? `exited with ${code}` : "could not be run"}.`,
          code === TRY_AGAIN ? "later" : "never",
        );
      return undefined;
    },
  }),
};
