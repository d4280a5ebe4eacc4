// Gives a fake agent the reply transport that Claude Code has.
import { FakeAgent } from "./fake-agent";

/** A fake agent that takes replies on its own socket. Unless `deaf`, it then reports the turn. */
export function withInbox(sandbox, name) {
  const unix = sandbox.path(`inbox-${name}`);
  const agent = new FakeAgent(sandbox, name, {
    env: { CLAUDE_CODE_MESSAGING_SOCKET: unix, CLAUDE_CODE_MESSAGING_TOKEN: "made-up" },
  });
  agent.heard = [];
  const data = (socket, bytes) => {
    const [text] = /Task \d+/.exec(bytes.toString()) ?? [];
    if (!text) return;
    agent.heard.push(text);
    socket.end();
    if (!agent.deaf)
      void agent
        .prompt(text)
        .then(() => agent.record({ type: "user", message: { content: text } }))
        .then(agent.onTurn)
        .catch(() => {});
  };
  const server = Bun.listen({ unix, socket: { data } });
  sandbox.defer(() => server.stop(true));
  return agent;
}
