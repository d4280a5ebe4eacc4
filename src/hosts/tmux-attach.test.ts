import { expect, test } from "bun:test";
import { shellWord } from "../core/text";
import { attachIn } from "./tmux-attach";

test.each([
  ["tmux", "/tmp/tmux-501/default"],
  ["/opt/homebrew/Cellar/tmux/3.6a/bin/tmux", "/tmp/my socket"],
  ["/home/Zoë O'Neil/bin/tmux", "/tmp/it's; $(here)"],
])("the command for %s and %s is found, alone and in a hint", (program, socket) => {
  const command = [program, "-S", socket, "attach", "-t", "%12"].map(shellWord).join(" ");
  expect([attachIn(command), attachIn(`tmux is detached. Attach with: ${command}`)]).toEqual([command, command]);
});

test.each([
  "tmux -S /tmp/a; touch b attach -t %1",
  "tmux -S $(date) attach -t %1",
  "tmux -S '/tmp/a' ; date '' attach -t %1",
  "tmux -S '/tmp/a\nb' attach -t %1",
  "other -S /tmp/a attach -t %1",
  "tmux -S /tmp/a attach -t %1; date",
])("%j is no such command", (command) => {
  expect(attachIn(`Attach with: ${command}`)).toBeNull();
});
