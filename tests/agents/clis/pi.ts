import { installed, MADE_UP_KEY, NODE } from "../installed";

/** pi asks nothing by itself. This stands for the extensions with which its users make it ask. */
const GATE = `export default (pi) => pi.on("tool_call", async ({ toolName, input }, { ui }) => {
  if (toolName === "read") return { block: true, reason: "Chose " + (await ui.select(input.path, ["Red", "Green"])) };
  if (!(await ui.confirm("Allow it?", input.command ?? input.path))) return { block: true, reason: "Declined" };
});`;

export const pi = {
  name: "pi",
  command: (args) => [NODE, installed("@earendil-works/pi-coding-agent/dist/bundle/cli.js"), ...args],
  env: () => ({ PI_OFFLINE: "1" }),
  configure({ sandbox, model }) {
    const mock = {
      baseUrl: `${model.url}/v1`,
      api: "openai-completions",
      apiKey: MADE_UP_KEY,
      models: [{ id: "stand-in" }],
    };
    sandbox.write(".pi/agent/models.json", { providers: { mock } });
    sandbox.write(".pi/agent/settings.json", {
      defaultProvider: "mock",
      defaultModel: "stand-in",
      retry: { enabled: false },
    });
    sandbox.write(".pi/agent/extensions/gate.js", GATE);
  },
  ready: /stand-in/,
  shell: (command) => ["bash", { command }],
  edit: (path) => ["write", { path, content: "hello\n" }],
  question: (path) => ["read", { path }],
  dialog: /Allow it\?/,
  // The gate takes Esc for a no, and the turn goes on.
  afterEscape: "done",
  quit: "/quit",
  cannot: {
    freeText: "The dialog of the test's gate offers only its own options.",
    outcomes: "It stores what an extension's dialog decided as any other failure.",
  },
};
