// Opens four requests, none of which fits on a phone's screen.
import { started } from "../sample-sessions";
import { DEEP_FOLDER, DEPLOY_COMMAND, RECONCILERS_HEADER, reconcilers } from "./code";
import { PLAN, QUESTIONS } from "./prose";
import { prompt, recordUntil, remark } from "./rows";

async function asking(sandbox, { project, title, lead }, ...request) {
  const agent = await started(sandbox, project, title);
  recordUntil(agent, Date.now(), [prompt(title), remark(lead)]);
  return { agent, ...(await agent.hold(...request)) };
}

function command(sandbox) {
  const session = { project: "infra", title: "Release the checkout API", lead: "The tests pass, so I will deploy." };
  const input = { command: DEPLOY_COMMAND, description: "Build the image and roll it out to six regions" };
  const rules = [{ toolName: "Bash", ruleContent: "docker build *" }];
  const permission_suggestions = [{ type: "addRules", behavior: "allow", destination: "localSettings", rules }];
  return asking(sandbox, session, "Bash", input, { permission_suggestions });
}

function edit(sandbox) {
  const session = {
    project: "payments",
    title: "Fix rounding in the reconcilers",
    lead: "All twenty share the fault.",
  };
  const [old_string, new_string] = [reconcilers({ fixed: false }), reconcilers({ fixed: true })];
  const file_path = sandbox.write(`payments/${DEEP_FOLDER}/daily-reconcilers.ts`, RECONCILERS_HEADER + old_string);
  const permission_suggestions = [{ type: "setMode", mode: "acceptEdits", destination: "session" }];
  const input = { file_path, old_string, new_string, replace_all: false };
  return asking(sandbox, session, "Edit", input, { permission_suggestions });
}

function plan(sandbox) {
  const session = { project: "ledger", title: "Plan the invoice migration", lead: "I have read the schema." };
  const planFilePath = sandbox.write(".claude/plans/plan-the-invoice-migration.md", PLAN);
  return asking(sandbox, session, "ExitPlanMode", { plan: PLAN, planFilePath });
}

function questions(sandbox) {
  const session = { project: "mobile", title: "Design the new checkout", lead: "Three things are yours to decide." };
  return asking(sandbox, session, "AskUserQuestion", { questions: QUESTIONS });
}

/** Gives `{ agent, id, decision }` for each request. They are opened in turn, so the command has waited longest. */
export async function fourRequests(sandbox) {
  return {
    command: await command(sandbox),
    edit: await edit(sandbox),
    plan: await plan(sandbox),
    questions: await questions(sandbox),
  };
}
