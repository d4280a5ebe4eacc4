import { installed, MADE_UP_KEY, PLATFORM } from "../installed";

export const opencode = {
  name: "opencode",
  command: (args) => [installed(`opencode-${PLATFORM}/bin/opencode`), ...args],
  env: () => ({
    OPENCODE_DISABLE_MODELS_FETCH: "1",
    OPENCODE_DISABLE_AUTOUPDATE: "1",
    OPENCODE_DISABLE_DEFAULT_PLUGINS: "1",
  }),
  configure({ sandbox, model }) {
    const options = { baseURL: `${model.url}/v1`, apiKey: MADE_UP_KEY };
    sandbox.write(".config/opencode/opencode.json", {
      model: "mock/stand-in",
      permission: { bash: "ask", edit: "ask" },
      provider: { mock: { npm: "@ai-sdk/openai-compatible", options, models: { "stand-in": {} } } },
    });
    // With these OpenCode takes its plugin package as installed, and does not wait a minute for the network.
    const dependencies = { "@opencode-ai/plugin": "*" };
    sandbox.write(".config/opencode/node_modules/.keep", "");
    sandbox.write(".config/opencode/package.json", { dependencies });
    sandbox.write(".config/opencode/package-lock.json", { packages: { "": { dependencies } } });
  },
  ready: /ctrl\+p/,
  shell: (command) => ["bash", { command, description: "For the test" }],
  edit: (filePath) => ["write", { filePath, content: "hello\n" }],
  question: (question, labels) => [
    "question",
    {
      questions: [
        { question, header: "Colour", options: labels.map((label) => ({ label, description: `Use ${label}` })) },
      ],
    },
  ],
  dialog: /Permission required/,
  quit: "/exit",
  cannot: { listedAtStart: "It makes a session at the first prompt." },
};
