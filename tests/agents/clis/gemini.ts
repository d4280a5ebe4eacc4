import { installed, MADE_UP_KEY, NODE } from "../installed";

export const gemini = {
  name: "gemini",
  command: (args) => [NODE, installed("@google/gemini-cli/bundle/gemini.js"), ...args],
  env: ({ model }) => ({ GEMINI_API_KEY: MADE_UP_KEY, GOOGLE_GEMINI_BASE_URL: model.url }),
  configure({ sandbox, project }) {
    sandbox.write(".gemini/settings.json", {
      security: { auth: { selectedType: "gemini-api-key" } },
      model: { name: "gemini-2.5-flash" },
      general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
      privacy: { usageStatisticsEnabled: false },
    });
    sandbox.write(".gemini/trustedFolders.json", { [project]: "TRUST_FOLDER" });
  },
  ready: /Type your message/,
  shell: (command) => ["run_shell_command", { command, description: "For the test" }],
  edit: (file_path) => ["write_file", { file_path, content: "hello\n" }],
  question: (question, labels) => [
    "ask_user",
    {
      questions: [
        {
          question,
          header: "Colour",
          type: "choice",
          options: labels.map((label) => ({ label, description: `Use ${label}` })),
        },
      ],
    },
  ],
  dialog: /Allow once/,
  quit: "/quit",
};
