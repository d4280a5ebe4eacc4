import { Hono } from "hono";
import * as v from "valibot";
import { agentCalled } from "../../agents";
import type { AgentSetup, DoctorFinding } from "../../core/model/desk";
import { oneLine } from "../../core/text";
import { shellEnvironment } from "../../fleet/shell-environment";
import { failureIn, TELLS_FAILURE } from "../../system/child-failure";
import { Failure } from "../../system/errors";
import { type RunResult, run, selfCommand } from "../../system/run";
import { bodyOf } from "../input";
import type { Services } from "../services";

/** `doctor` asks each agent for its version, and some take seconds to start. */
/** A listener on TCP hangs up on a request that has been quiet for 75 seconds. */
const LIMIT_MS = 70_000;
const MOST_WAITING = 8;

const Choice = v.object({ setUp: v.boolean("must be true or false") });

interface DoctorReport {
  checks: (Omit<DoctorFinding, "fix"> & { fix: string | null })[];
}

/** Each route runs `beckon setup` or `beckon doctor` as a process, which keeps their work out of the daemon. */
export function setupRoutes({ hookDrift }: Services): Hono {
  const environment = shellEnvironment(process.env);
  // Two runs of `setup` would write the same receipts, and two of `doctor` would take each other's test events.
  const inSetupQueue = queue();
  const inDoctorQueue = queue();

  async function runCommand(...words: string[]): Promise<RunResult> {
    const env = { ...(await environment()), [TELLS_FAILURE]: "1" };
    const result = await run([...selfCommand(), ...words], { limitMs: LIMIT_MS, env });
    if (result.outcome === "timeout")
      throw new Failure("unconfirmed", `\`beckon ${words[0]}\` did not finish in time.`);
    const failure = failureIn(result.stdout);
    if (failure) throw failure;
    return result;
  }

  /** `doctor` exits 1 whenever it finds a fault, so only the output tells whether a command ran to its end. */
  async function reportOf<Report>(...words: string[]): Promise<Report> {
    const { stdout, stderr } = await runCommand(...words, "--json");
    if (!stdout.startsWith("{")) throw new Error(`${words[0]} broke off. ${stderr.split("\n").at(-1)}`.trim());
    return JSON.parse(stdout);
  }

  const listAgents = (): Promise<{ agents: AgentSetup[] }> => reportOf("setup", "--list");

  async function changeAgent(name: string, setUp: boolean): Promise<{ agents: AgentSetup[] }> {
    const { outcome, stderr } = await runCommand("setup", name, ...(setUp ? [] : ["--remove"]));
    await hookDrift.check();
    if (outcome === "ok") return listAgents();
    const readOnly = /^(.* is read-only\.) (Put|Give) /.exec(stderr)?.[1];
    throw new Failure("unable", readOnly ? `${readOnly} \`beckon setup ${name}\` prints what to paste.` : stderr);
  }

  /** A fix that restarts the daemon would cut off this very reply, so those are left to the user. */
  async function examine(...flags: string[]): Promise<{ findings: DoctorFinding[] }> {
    const { checks } = await reportOf<DoctorReport>("doctor", "--keep-daemon", ...flags);
    await hookDrift.check();
    return {
      findings: checks.map(({ name, status, detail, fix, fixable }) => ({
        name,
        status,
        detail,
        ...(fix !== null && { fix, fixable }),
      })),
    };
  }

  return new Hono()
    .get("/agents", async (context) => context.json(await inSetupQueue(listAgents)))
    .post("/agents/:name", async (context) => {
      const name = context.req.param("name");
      const agent = agentCalled(name);
      if (!agent) throw new Failure("not_found", `Beckon does not know an agent called "${oneLine(name, 80)}".`);
      const { setUp } = await bodyOf(context, Choice);
      return context.json(await inSetupQueue(() => changeAgent(agent.name, setUp)));
    })
    .get("/doctor", async (context) => context.json(await inDoctorQueue(examine)))
    .post("/doctor/fix", async (context) => context.json(await inDoctorQueue(() => examine("--fix"))));
}

/** Returns a function that runs jobs one after another, and refuses more while many wait. */
function queue(): <Result>(job: () => Promise<Result>) => Promise<Result> {
  let last: Promise<unknown> = Promise.resolve();
  let waiting = 0;
  return (job) => {
    if (waiting >= MOST_WAITING) throw new Failure("rate_limited", "Beckon is busy. Try again in a moment.");
    waiting += 1;
    const result = last.then(() => job()).finally(() => waiting--);
    last = result.catch(() => {});
    return result;
  };
}
