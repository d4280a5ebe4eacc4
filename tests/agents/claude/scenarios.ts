import { JOB } from "../cli";
import { DIALOG, SPINNER, settledOn } from "./claude-code";

// Each scenario drives the real Claude Code. `reach(state, screen)` waits for the screen to show that
// state, which is the truth, and then checks Beckon against it. An expectation may add:
//   alert       this wait is announced
//   newSession  the agent has moved to a session id not seen before
//   session     fields that the session must have
//   needs       the source without which the rest of the scenario cannot be followed
//   without     the state that Beckon shows instead when `registry` or `hooks` is missing

const bash = (command, more) => ["Bash", { command, description: "Run the test command", ...more }];
const delegate = (prompt) => ["Agent", { description: "Side task", prompt, subagent_type: "general-purpose" }];
const question = (text) => {
  const options = ["Red", "Green"].map((label) => ({ label, description: `Use ${label}` }));
  return ["AskUserQuestion", { questions: [{ question: text, header: "Colour", options, multiSelect: false }] }];
};
const asks = (summary, more) => ({ alert: true, session: { request: { tool: "Bash", summary } }, ...more });
const INTERRUPTED = (times) => (screen) => screen.split("Interrupted").length > times && !SPINNER.test(screen);
const BUSY = (screen) => SPINNER.test(screen) && !DIALOG.test(screen);

export const SCENARIOS = {
  async plain(run) {
    await run.launch();
    const reply = run.gate();
    await run.prompt("Say hello to the team", [{ text: "Hello there.", until: reply.promise }]);
    await run.reach("working", SPINNER, { session: { project: "shop", branch: "main", activity: "Working" } });
    await reply.open();
    const session = { title: "Stand-in title", lastReply: "Hello there.", request: null };
    await run.reach("done", settledOn("Hello there."), { alert: true, session });
    await run.enter("/exit");
    await run.exits();
  },

  async approve(run) {
    await run.launch();
    await run.prompt("Run the job", [{ calls: [bash(JOB)] }, { text: "The job ran." }]);
    await run.reach("approval", DIALOG, asks(JOB));
    // This is long enough for Claude Code's late permission notification to arrive.
    await run.linger(7_000);
    await run.press("1");
    await run.reach("working", BUSY, { session: { request: null, activity: `Bash: ${JOB}` } });
    await run.finishJob();
    await run.reach("done", settledOn("The job ran."), { alert: true });
  },

  async deny(run) {
    await run.launch();
    await run.prompt("Make the first file", [{ calls: [bash("touch one")] }]);
    await run.reach("approval", DIALOG, asks("touch one"));
    await run.press("4");
    await run.reach("idle", INTERRUPTED(1));
    await run.prompt("Make it anyway", [{ calls: [bash("touch one")] }]);
    await run.reach("approval", DIALOG, asks("touch one"));
    await run.press("Escape");
    await run.reach("idle", INTERRUPTED(2));
  },

  async "deny-with-feedback"(run) {
    await run.launch();
    const reply = run.gate();
    const afterwards = { text: "I will use another name.", until: reply.promise };
    run.claude.model.script("pick another name", [afterwards]);
    await run.prompt("Make a file", [{ calls: [bash("touch one")] }, afterwards]);
    await run.reach("approval", DIALOG, asks("touch one"));
    await run.claude.press("Up");
    await run.claude.shows(/❯ 4\. No/);
    await run.claude.press("Tab");
    await run.enter("pick another name");
    await run.reach("working", BUSY);
    await reply.open();
    await run.reach("done", settledOn("I will use another name."), { alert: true });
  },

  async interrupt(run) {
    await run.launch();
    await run.prompt("Write an essay", [{ text: "The first line.", streamUntil: run.gate().promise }]);
    await run.reach("working", /The first line\./);
    await run.press("Escape");
    await run.reach("idle", INTERRUPTED(1));
    await run.prompt("Wait a while", [{ calls: [bash("sleep 1.5 && sleep 50")] }]);
    await run.reach("working", /sleep 50/);
    await run.press("Escape");
    await run.reach("idle", INTERRUPTED(2));
  },

  async "early-interrupt"(run) {
    await run.launch();
    await run.prompt("Think hard", [{ text: "Too late.", until: run.gate().promise }]);
    await run.reach("working", SPINNER);
    await run.press("Escape");
    await run.reach("idle", (screen) => !SPINNER.test(screen), { without: { registry: "working" } });
  },

  async question(run) {
    await run.launch();
    const reply = run.gate();
    await run.prompt("Paint it", [
      { calls: [question("Which colour?")] },
      { text: "Green it is.", until: reply.promise },
    ]);
    await run.reach("question", /Which colour\?/, { alert: true, session: { request: { summary: "Which colour?" } } });
    await run.press("2");
    await run.reach("working", SPINNER);
    await reply.open();
    await run.reach("done", settledOn("Green it is."), { alert: true });
    await run.prompt("Paint the door", [{ calls: [question("And the door?")] }]);
    await run.reach("question", /And the door\?/, { alert: true });
    await run.press("Escape");
    await run.reach("idle", (screen) => !/Use Green/.test(screen) && !SPINNER.test(screen));
  },

  async plan(run) {
    await run.launch(["--permission-mode", "plan"]);
    const writePlan = (request) => {
      const [file_path] = /\/[^\s"`]*\/plans\/[\w-]+\.md/.exec(JSON.stringify(request));
      return { calls: [["Write", { file_path, content: "# Add a cart\n" }]] };
    };
    await run.prompt("Plan the cart", [writePlan, { calls: [["ExitPlanMode", {}]] }, { text: "The plan is agreed." }]);
    const session = { request: { tool: "ExitPlanMode", summary: "# Add a cart" } };
    await run.reach("approval", /Would you like to proceed/, { alert: true, session });
    await run.press("2");
    await run.reach("done", settledOn("The plan is agreed."), { alert: true });
  },

  async "two-approvals"(run) {
    await run.launch();
    await run.prompt("Make two files", [{ calls: [bash("touch one"), bash("touch two")] }, { text: "Both exist." }]);
    await run.reach("approval", DIALOG, asks("touch one"));
    await run.press("1");
    await run.reach("approval", /╌\n touch two\n/, asks("touch two"));
    await run.press("1");
    await run.reach("done", settledOn("Both exist."), { alert: true });
  },

  async "background-subagents"(run) {
    await run.launch();
    const [first, second] = [run.gate(), run.gate()];
    run.claude.model.script("Count the apples", [{ text: "Three.", until: first.promise }]);
    run.claude.model.script("Count the pears", [{ text: "Four.", until: second.promise }]);
    run.claude.model.script("<result>Three.", [{ text: "One count is in." }]);
    run.claude.model.script("<result>Four.", [{ text: "Both counts are in." }]);
    const calls = [delegate("Count the apples"), delegate("Count the pears")];
    await run.prompt("Count the fruit", [{ calls }, { text: "They are counting." }]);
    await run.reach("working", /They are counting\./, { session: { subagents: 2 } });
    await first.open();
    await run.reach("working", /One count is in\./, { session: { subagents: 1 } });
    await second.open();
    await run.reach("done", settledOn("Both counts are in."), { alert: true, session: { subagents: 0 } });
  },

  async "subagent-approval"(run) {
    await run.launch();
    run.claude.model.script("Do the chore", [{ calls: [bash(JOB)] }, { text: "Chore done." }]);
    run.claude.model.script("<result>Chore done.", [{ text: "The helper is back." }]);
    await run.prompt("Hand it over", [{ calls: [delegate("Do the chore")] }, { text: "It is handed over." }]);
    // Only a hook says what a subagent asks.
    await run.reach("approval", DIALOG, asks(JOB, { without: { hooks: "approval" } }));
    await run.press("1");
    await run.reach("working", (screen) => !DIALOG.test(screen));
    await run.finishJob();
    await run.reach("done", settledOn("The helper is back."), { alert: true });
  },

  async "foreground-subagent"(run) {
    await run.launch([], { CLAUDE_CODE_DISABLE_BACKGROUND_TASKS: "1" });
    const helper = run.gate();
    run.claude.model.script("Read the manual", [{ text: "Read.", until: helper.promise }]);
    await run.prompt("Look it up", [{ calls: [delegate("Read the manual")] }, { text: "It is in the manual." }]);
    await run.reach("working", /Side task/);
    await helper.open();
    await run.reach("done", settledOn("It is in the manual."), { alert: true, session: { subagents: 0 } });
  },

  async "background-shell"(run) {
    await run.launch(["--allowedTools", "Bash(sh job.sh)"]);
    run.claude.model.script("<task-notification>", [{ text: "The job has ended." }]);
    await run.prompt("Start the job", [
      { calls: [bash(JOB, { run_in_background: true })] },
      { text: "It is running." },
    ]);
    await run.reach("done", settledOn("It is running."), { alert: true, session: { subagents: 0 } });
    await run.finishJob();
    await run.reach("done", settledOn("The job has ended."), {
      alert: true,
      session: { lastReply: "The job has ended." },
    });
  },

  async "queued-prompt"(run) {
    await run.launch();
    const [first, second] = [run.gate(), run.gate()];
    await run.prompt("Take the first step", [{ text: "First step taken.", until: first.promise }]);
    await run.reach("working", SPINNER);
    await run.prompt("Take the second step", [{ text: "Second step taken.", until: second.promise }]);
    await run.claude.shows(/queued/);
    await first.open();
    await run.reach("working", /First step taken\./);
    await second.open();
    await run.reach("done", settledOn("Second step taken."), { alert: true });
  },

  async "interrupt-with-queue"(run) {
    await run.launch();
    const reply = run.gate();
    await run.prompt("Write an essay", [{ text: "The first line.", streamUntil: run.gate().promise }]);
    await run.reach("working", /The first line\./);
    await run.prompt("Make it a poem", [{ text: "Roses are red.", until: reply.promise }]);
    await run.claude.shows(/queued/);
    await run.press("Escape");
    await run.reach("working", (screen) => SPINNER.test(screen) && !/queued/.test(screen));
    await reply.open();
    await run.reach("done", settledOn("Roses are red."), { alert: true });
  },

  async "api-error"(run) {
    await run.launch();
    const failure = run.gate();
    await run.prompt("Hit the limit", [{ status: 429, until: failure.promise }]);
    await run.reach("working", SPINNER);
    await failure.open();
    await run.reach("error", settledOn("API Error: Request rejected (429)"), { alert: true });
    // The idle reminder comes after a minute, and must neither clear the error nor repeat it.
    await run.linger(62_000);
    await run.prompt("Try again", [{ text: "It works now." }]);
    await run.reach("done", settledOn("It works now."), { alert: true, session: { error: null } });
  },

  async commands(run) {
    await run.launch();
    await run.prompt("Say hello", [{ text: "Hello there." }]);
    await run.reach("done", settledOn("Hello there."), { alert: true });
    await run.enter("/rename checkout");
    await run.reach("done", /renamed to: checkout/i, { session: { title: "checkout" } });
    const summary = run.gate();
    run.claude.model.script("summary of the conversation", [{ text: "They said hello.", until: summary.promise }]);
    await run.enter("/compact");
    await run.reach("working", /Compacting/, { without: { registry: "done" } });
    await summary.open();
    await run.reach("idle", settledOn("Compacted"));
    await run.enter("/clear");
    await run.reach("idle", (screen) => !screen.includes("Compacted"), { newSession: true });
    await run.prompt("Start afresh", [{ text: "A clean slate." }]);
    await run.reach("done", settledOn("A clean slate."), { alert: true });
  },

  async "resume-and-fork"(run) {
    await run.launch();
    await run.prompt("Say hello", [{ text: "Hello there." }]);
    await run.reach("done", settledOn("Hello there."), { alert: true });
    await run.enter("/exit");
    await run.exits();
    await run.launch(["--continue"], {}, { newSession: false });
    await run.prompt("Say it again", [{ text: "Hello again." }]);
    await run.reach("done", settledOn("Hello again."), { alert: true });
    await run.enter("/exit");
    await run.exits();
    await run.launch(["--continue", "--fork-session"]);
    const reply = run.gate();
    await run.prompt("Branch off", [{ text: "On a branch.", until: reply.promise }]);
    await run.reach("working", SPINNER);
    await reply.open();
    await run.reach("done", settledOn("On a branch."), { alert: true, session: { lastReply: "On a branch." } });
  },

  async "two-subagents-ask"(run) {
    await run.launch();
    const second = run.gate();
    run.claude.model.script("Do the chore", [{ calls: [bash(JOB)] }, { text: "Chore done." }]);
    run.claude.model.script("Do the errand", [
      { calls: [bash("touch two")], until: second.promise },
      { text: "Errand done." },
    ]);
    await run.prompt("Hand both over", [
      { calls: [delegate("Do the chore"), delegate("Do the errand")] },
      { text: "Handed over." },
    ]);
    await run.reach("approval", DIALOG, asks(JOB, { without: { hooks: "approval" } }));
    await second.open();
    await run.linger(2_000);
    await run.press("1");
    // The registry says "waiting" throughout, and the first command runs on.
    await run.reach("approval", /╌\n touch two\n/, asks("touch two", { needs: "hooks", limitMs: 1_500 }));
  },

  async "behind-a-menu"(run) {
    await run.launch();
    const reply = run.gate();
    await run.prompt("Say hello", [{ text: "Hello there.", until: reply.promise }]);
    await run.reach("working", SPINNER);
    await run.enter("/model");
    await run.claude.shows(/Select model/);
    await reply.open();
    await run.reach("done", /Hello there\./, { alert: true });
  },

  async "closed-pane"(run) {
    await run.launch();
    await run.prompt("Make a file", [{ calls: [bash("touch one")] }]);
    await run.reach("approval", DIALOG, asks("touch one"));
    await run.act(() => run.claude.tmux.run("kill-pane", "-t", run.claude.pane.id));
    await run.exits();
  },

  async killed(run) {
    await run.launch();
    await run.prompt("Make a file", [{ calls: [bash("touch one")] }]);
    await run.reach("approval", DIALOG, asks("touch one"));
    await run.act(() => process.kill(run.claude.pane.pid, "SIGKILL"));
    await run.exits({ limitMs: 3_000 });
  },

  async headless(run) {
    const reply = run.gate();
    run.claude.model.script("Say hello", [{ text: "Hello there.", until: reply.promise }]);
    await run.act(() => run.claude.launch(["-p", "Say hello"]));
    await run.reach("working", () => run.claude.model.turns > 0, { newSession: true, session: { headless: true } });
    await reply.open();
    await run.exits();
  },
};
