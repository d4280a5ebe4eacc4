// Makes a session whose transcript has every kind of thing that the page has to show.
import { rmSync } from "node:fs";
import { structuredPatch } from "diff";
import { started } from "../sample-sessions";
import { DEEP_FOLDER, FAILED_TESTS, MONEY_BEFORE, MONEY_EDIT, MONEY_TEST } from "./code";
import { invoicePicture } from "./picture";
import { CHINESE_PROMPT, CHINESE_REPLY, FINDINGS, LONG_PROMPT, PLAN, QUESTIONS } from "./prose";
import { bash, call, image, prompt, read, recordUntil, remark, reply } from "./rows";

const TITLE = "Fix invoices in yen";
const DAY_MS = 86_400_000;
const MONEY_AFTER = MONEY_BEFORE.replace(MONEY_EDIT.old_string, MONEY_EDIT.new_string);

const PROVIDERS = ["stripe", "adyen", "paypal", "klarna", "mollie", "square", "alipay", "wechat-pay", "bank-transfer"];
const providerPath = (name) => `${DEEP_FOLDER}/${name}.ts`;
const providerCode = (name) =>
  `import { toMinorUnits } from "@shop/money";\n\nexport const provider = { name: "${name}", convert: toMinorUnits };\n`;

const ACCEPTED = { decision: "accept", source: "user_temporary", grantScope: "once" };

/** Commits the project. Gives a function that changes one file, adds one and deletes one. */
async function makeRepository(sandbox) {
  const write = (name, content) => sandbox.write(`shop/${name}`, content);
  for (const name of PROVIDERS) write(providerPath(name), providerCode(name));
  write("src/money.ts", MONEY_BEFORE);
  const obsolete = write("src/legacy/cents.ts", "export const cents = (amount: number) => amount * 100;\n");
  write(".gitignore", "screenshots\n");
  // Beckon compares with the last commit before the session began.
  const before = new Date(Date.now() - 3 * DAY_MS).toISOString();
  const env = { GIT_AUTHOR_DATE: before, GIT_COMMITTER_DATE: before };
  const git = (...args) => sandbox.output(["git", ...args], { cwd: sandbox.path("shop"), env });
  await git("init", "--initial-branch=main");
  await git("add", ".");
  await git("-c", "user.name=Sam", "-c", "user.email=sam@example.org", "commit", "--message=Reconcile invoices");
  return () => {
    write("src/money.ts", MONEY_AFTER);
    write("src/money.test.ts", MONEY_TEST);
    rmSync(obsolete);
  };
}

function editOfMoney(filePath) {
  const { hunks } = structuredPatch("", "", MONEY_BEFORE, MONEY_AFTER, "", "", { context: 3 });
  const toolUseResult = {
    filePath,
    oldString: MONEY_EDIT.old_string,
    newString: MONEY_EDIT.new_string,
    originalFile: MONEY_BEFORE,
    structuredPatch: hunks,
    userModified: false,
    replaceAll: false,
  };
  const content = `The file ${filePath} has been updated successfully.`;
  return call("Edit", { file_path: filePath, ...MONEY_EDIT, replace_all: false }, { content, toolUseResult });
}

function writeOfTest(filePath) {
  const toolUseResult = { type: "create", filePath, content: MONEY_TEST, structuredPatch: [], originalFile: null };
  const content = `File created successfully at: ${filePath}`;
  return call("Write", { file_path: filePath, content: MONEY_TEST }, { content, toolUseResult });
}

function failedTests() {
  const result = { content: FAILED_TESTS, is_error: true, toolUseResult: `Error: ${FAILED_TESTS}` };
  return call(
    "Bash",
    { command: "npm test --workspace billing-service", description: "Run the billing tests" },
    result,
  );
}

function deniedReset() {
  const userFeedback = "Staging is shared with the mobile team. Use the local database.";
  const content = `The user doesn't want to proceed with this tool use. The tool use was rejected (eg. if it was a file edit, the new_string was NOT written to the file). To tell you how to proceed, the user said:\n${userFeedback}`;
  const denial = { toolDenialKind: "user-rejected", permissionDecision: { decision: "reject", source: "user_reject" } };
  const result = { content, is_error: true, toolUseResult: `Error: ${content}`, userFeedback, ...denial };
  return call(
    "Bash",
    { command: "npm run db:reset -- --env staging", description: "Reset the staging database" },
    result,
  );
}

function acceptedPlan(filePath) {
  const content = `User has approved your plan. You can now start coding.\n\n## Approved Plan:\n${PLAN}`;
  const result = { content, toolUseResult: { plan: PLAN, isAgent: false, filePath }, permissionDecision: ACCEPTED };
  return call("ExitPlanMode", { plan: PLAN, planFilePath: filePath }, result);
}

function answeredQuestions() {
  const chosen = ["On the server", "Cards, Apple Pay", "跟随系统"];
  const pairs = QUESTIONS.map(({ question }, index) => [question, chosen[index]]);
  const said = pairs.map(([question, answer]) => `"${question}"="${answer}"`).join(", ");
  const content = `Your questions have been answered: ${said}. You can now continue with these answers in mind.`;
  const toolUseResult = { questions: QUESTIONS, answers: Object.fromEntries(pairs), annotations: {} };
  return call("AskUserQuestion", { questions: QUESTIONS }, { content, toolUseResult, permissionDecision: ACCEPTED });
}

function readOfPicture(sandbox) {
  const png = invoicePicture("¥108,800");
  const file_path = sandbox.write("shop/screenshots/invoice-after.png", png);
  const file = { base64: png.toBase64(), type: "image/png", originalSize: png.length };
  return call("Read", { file_path }, { content: [image(png)], toolUseResult: { type: "image", file } });
}

function finishedSubagent() {
  const input = { description: "Find other uses of cents", prompt: "Find every `* 100`.", subagent_type: "Explore" };
  const content = [{ type: "text", text: "Only `src/legacy/cents.ts` does it, and nothing imports that file." }];
  const toolUseResult = { status: "completed", agentId: "a094b13e21ba39c39", agentType: "Explore", content };
  return call("Agent", input, { content, toolUseResult });
}

function firstDay(sandbox) {
  return [
    { type: "ai-title", aiTitle: TITLE },
    prompt(LONG_PROMPT),
    remark("I will start with how each provider converts its amounts."),
    ...PROVIDERS.flatMap((name) => read(sandbox.path("shop", providerPath(name)), providerCode(name))),
    ...failedTests(),
    reply(FINDINGS),
    prompt("Good. Plan the fix, and ask me what you need to."),
    ...answeredQuestions(),
    ...acceptedPlan(sandbox.path(".claude/plans/fix-invoices-in-yen.md")),
    ...deniedReset(),
    reply("I will leave staging alone, and use the local database."),
  ];
}

function secondDay(sandbox) {
  return [
    {
      ...prompt([{ type: "text", text: `[Image #1] ${CHINESE_PROMPT}` }, image(invoicePicture("¥10,880,000"))]),
      imagePasteIds: [1],
    },
    ...editOfMoney(sandbox.path("shop/src/money.ts")),
    ...writeOfTest(sandbox.path("shop/src/money.test.ts")),
    ...finishedSubagent(),
    ...bash(
      "rm src/legacy/cents.ts && npm test",
      "Remove the unused helper, and test",
      " Test Files  122 passed (122)",
    ),
    ...readOfPicture(sandbox),
    remark(CHINESE_REPLY),
    remark(
      "The fix is in [money.ts](src/money.ts:10), and **all 122 test files pass**. Next I will check the exports.",
    ),
  ];
}

/** Gives the agent, which is still working, with a task list and a subagent. */
export async function richConversation(sandbox) {
  const changeFiles = await makeRepository(sandbox);
  const agent = await started(sandbox, "shop", TITLE);
  changeFiles();
  recordUntil(agent, Date.now() - DAY_MS, firstDay(sandbox));
  recordUntil(agent, Date.now(), secondDay(sandbox));
  const tasks = {
    "Find why yen invoices are flagged": "completed",
    "Convert by each currency's digits": "completed",
    "Check the exports that finance has already sent to the auditors": "in_progress",
    "Write the migration": "pending",
  };
  Object.entries(tasks).forEach(([subject, status], index) => {
    sandbox.write(`.claude/tasks/${agent.name}/${index + 1}.json`, { id: String(index + 1), subject, status });
  });
  await agent.hook("SubagentStart", { agent_id: "a7c1e52b90d4f3a68", agent_type: "Explore" });
  return agent;
}
