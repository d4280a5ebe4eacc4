// What a user may do next. `from` names the phases in which a step can be taken. A step acts, and returns what must
// follow: the `screen` that shows it, the `state` that Beckon must then give, the next `phase`, and whether it is a new
// wait and so has an `alert`. What it leaves out stays as it was.

const SPINNER = /esc to interrupt/i;
const ANY = ["resting", "thinking", "approval", "question", "delegating", "listed"];
const SIZES = [
  [80, 30],
  [110, 50],
  [64, 40],
  [190, 60],
];

const settled = (text) => (screen) => screen.includes(text) && !SPINNER.test(screen);
const finished = ({ reply }) => ({ screen: settled(reply), state: "done", phase: "resting", alert: true });
const thinking = ({ prompt }) => ({
  screen: (screen) => screen.includes(prompt) && SPINNER.test(screen),
  state: "working",
  phase: "thinking",
});
const stopped = ({ kind, question }) => ({
  screen: (screen) => !SPINNER.test(screen) && !kind.dialog.test(screen) && !(question && /Use Green/.test(screen)),
  state: "idle",
  phase: "resting",
});

export const STEPS = {
  "quick prompt": {
    from: ["resting"],
    async take(walk) {
      await walk.type(walk.newTask());
      return finished(walk);
    },
  },
  "slow prompt": {
    from: ["resting"],
    async take(walk) {
      await walk.type(walk.newTask({ held: true }));
      await walk.run.hears(walk.prompt);
      return thinking(walk);
    },
  },
  reply: {
    from: ["resting"],
    async take(walk) {
      await walk.run.beckon("send", walk.newTask({ held: true }));
      await walk.run.hears(walk.prompt);
      return thinking(walk);
    },
  },
  "tool call": {
    from: ["resting"],
    async take(walk) {
      const command = `touch file-${walk.number}`;
      await walk.prompted(walk.newTask({ call: walk.kind.shell(command) }));
      const screen = (text) => walk.kind.dialog.test(text) && text.includes(command);
      return { screen, state: "approval", phase: "approval", alert: true };
    },
  },
  question: {
    from: ["resting"],
    async take(walk) {
      const question = `Which colour for ${walk.number}?`;
      await walk.prompted(walk.newTask({ call: walk.kind.question(question, ["Red", "Green"]) }));
      return { screen: (screen) => screen.includes(question), state: "question", phase: "question", alert: true };
    },
  },
  subagent: {
    from: ["resting"],
    async take(walk) {
      const [errand, result] = [`Errand ${walk.number} now`, `Result ${walk.number} here`];
      const prompt = walk.newTask({ call: walk.habits.delegate(errand) });
      walk.gate = Promise.withResolvers();
      walk.cli.model.script(errand, [{ text: result, until: walk.gate.promise }]);
      walk.afterErrand = `Thanks ${walk.number} then.`;
      if (walk.habits.wakesParent) walk.cli.model.script(result, [{ text: walk.afterErrand }]);
      await walk.prompted(prompt);
      await walk.run.hears(errand);
      return { screen: (screen) => screen.includes(walk.reply), state: "working", phase: "delegating" };
    },
  },
  "subagent ends": {
    from: ["delegating"],
    weight: 3,
    async take(walk) {
      walk.gate.resolve();
      return finished({ reply: walk.habits.wakesParent ? walk.afterErrand : walk.reply });
    },
  },
  command: {
    from: ["resting"],
    async take({ cli, habits }) {
      await cli.enter("/model");
      await cli.choose(habits.modelMenu, "Escape");
      // Claude Code is busy for a moment with some commands, which counts as having seen the reply.
      return { screen: (screen) => !habits.modelMenu.test(screen), orSeen: true };
    },
  },
  seen: {
    from: ["resting"],
    async take({ run }) {
      await run.beckon("seen");
      return { state: "idle" };
    },
  },
  "model answers": {
    from: ["thinking"],
    weight: 2,
    async take(walk) {
      walk.gate.resolve();
      return finished(walk);
    },
  },
  "Esc at work": {
    from: ["thinking"],
    async take(walk) {
      await walk.cli.press("Escape");
      await walk.cli.shows(stopped(walk).screen);
      // An early Esc puts the prompt back in the box, which is now the user's to clear.
      return { ...stopped(walk), afterwards: () => walk.cli.press("C-u") };
    },
  },
  interrupt: {
    from: ["thinking"],
    async take(walk) {
      await walk.run.beckon("interrupt");
      return stopped(walk);
    },
  },
  "Enter at a dialog": {
    from: ["approval", "question"],
    async take(walk) {
      await walk.cli.choose(/./, "Enter");
      return finished(walk);
    },
  },
  "Esc at a dialog": {
    from: ["approval", "question"],
    async take(walk) {
      await walk.cli.choose(/./, "Escape");
      return stopped({ kind: walk.kind, question: walk.phase === "question" });
    },
  },
  approve: {
    from: ["approval"],
    async take(walk) {
      await walk.run.reach("approval", { can: ["answer"] });
      await walk.run.beckon("approve");
      return finished(walk);
    },
  },
  answer: {
    from: ["question"],
    async take(walk) {
      await walk.run.reach("question", { can: ["answer"] });
      await walk.run.beckon("answer", "2");
      return finished(walk);
    },
  },
  "reply at a dialog": {
    from: ["approval", "question"],
    weight: 0.5,
    async take({ run }) {
      const { code } = await run.sandbox.beckon("send", run.id, "1");
      if (code === 0) throw new Error("A reply was typed into a dialog.");
      return {};
    },
  },
  "left arrow": {
    from: ["resting"],
    needs: "list",
    async take({ cli, habits }) {
      await cli.press("Left");
      return { screen: habits.list.screen, phase: "listed" };
    },
  },
  "reply from the list": {
    from: ["listed"],
    async take(walk) {
      await walk.run.reach(walk.state, { can: ["send"] });
      await walk.run.beckon("send", walk.newTask());
      // The list shows a reply only after a pause of its own, so here the model's answer is the truth.
      await walk.run.hears(walk.prompt);
      return { state: "done", lastReply: walk.reply, alert: true };
    },
  },
  "open from the list": {
    from: ["listed"],
    weight: 2,
    async take({ cli, kind, habits: { list } }) {
      await cli.choose(list.screen, list.back);
      return { screen: (screen) => kind.ready.test(screen) && !list.screen.test(screen), phase: "resting" };
    },
  },
  resize: {
    from: ANY,
    weight: 0.5,
    async take(walk) {
      const [columns, rows] = SIZES[Math.floor(walk.random() * SIZES.length)];
      await walk.cli.tmux.run("resize-window", "-t", walk.cli.pane.id, "-x", `${columns}`, "-y", `${rows}`);
      return {};
    },
  },
  "daemon restart": {
    from: ANY,
    weight: 0.5,
    async take({ run, random }) {
      run.daemon.kill(random() < 0.5 ? "SIGKILL" : "SIGTERM");
      await run.daemon.exited;
      run.daemon = await run.sandbox.startDaemon();
      return {};
    },
  },
};
