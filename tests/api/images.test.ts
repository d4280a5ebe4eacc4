import { expect, test } from "bun:test";
import { DOT } from "../harness/conversations";
import { TlsClient } from "../harness/device";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { said } from "../harness/transcript-rows";

const pasted = (data) => said([{ type: "image", source: { type: "base64", media_type: DOT.type, data } }]);

test("a device that may only look gets a session's own images, and a clear error for any other id", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const [agent, other] = ["a", "b"].map((name) => new FakeAgent(sandbox, name));
  agent.record(pasted(DOT.data), pasted("A".repeat(13_400_000)), pasted('"><script>'));
  await Promise.all([agent.prompt(), other.prompt()]);
  await Promise.all([agent.reaches("working"), other.reaches("working")]);
  const viewer = await TlsClient.paired(sandbox, "Wall", "--scope", "view");
  const { entries } = await (await viewer.fetch(`/v1/sessions/${agent.id}/conversation`)).json();
  const [dot, huge, damaged] = entries.flatMap(({ images }) => images);
  const get = (image, { id } = agent) => viewer.fetch(`/v1/sessions/${id}/images/${image}`);

  expect(await (await get(dot)).json()).toEqual(DOT);
  expect((await get(dot, other)).status).toBe(404);
  for (const [image, status] of [
    [huge, 413],
    [damaged, 404],
    ["5-0-0", 404],
    ["0-0-1", 404],
    ["999999999999999-0-0", 404],
    ["..%2Fdot.png", 400],
  ])
    expect([image, (await get(image)).status]).toEqual([image, status]);
});
