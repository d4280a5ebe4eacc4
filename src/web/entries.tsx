import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Entry, Task } from "../core/model/conversation";
import type { Conversation } from "../core/model/replies";
import { oneLine } from "../core/text";
import { Icon } from "./icons";
import { Markdown } from "./markdown";
import { Code, Revealed } from "./text";

export function Entries({ entries }: { entries: Entry[] }): JSX.Element {
  const results = new Map(entries.map((entry) => [entry.call, entry]));
  return (
    <ol class="entries">
      {entries
        .filter(({ role }) => role !== "result")
        .map((entry) => (
          <li key={entry.id} class={`${entry.role}${entry.failed ? " failed" : ""}`}>
            {entry.role === "user" && <span class="unseen">You: </span>}
            {entry.role === "call" && <Call call={entry} result={results.get(entry.id)} />}
            {entry.role === "assistant" && <Markdown text={entry.text} />}
            {(entry.role === "user" || entry.role === "note") && <Revealed text={entry.text} prose />}
          </li>
        ))}
    </ol>
  );
}

function Call({ call, result }: { call: Entry; result: Entry | undefined }): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <Icon name="fold" />
        <b>{oneLine(call.tool ?? "")}</b>
        <code class="title">{oneLine(call.text, 160)}</code>
        {result?.failed && <span class="failed">failed</span>}
      </summary>
      {open && <Code text={call.input || call.text} />}
      {open && result?.text && <Code text={result.text} />}
    </details>
  );
}

const MARKS: Record<Task["status"], string> = { completed: "Done", in_progress: "Under way", pending: "To do" };

/** The task list and the subagents, each folded to a line. */
export function Progress({ tasks, subagents }: Conversation): JSX.Element {
  const done = tasks.filter(({ status }) => status === "completed").length;
  const helpers = subagents.map(
    ({ label, running }): Task => ({ text: label, status: running ? "in_progress" : "completed" }),
  );
  const running = subagents.filter((subagent) => subagent.running).length;
  return (
    <>
      <Checklist name="Tasks" summary={`${done} of ${tasks.length} done`} items={tasks} />
      <Checklist name="Subagents" summary={`${running} of ${helpers.length} running`} items={helpers} />
    </>
  );
}

function Checklist({ name, summary, items }: { name: string; summary: string; items: Task[] }): JSX.Element | null {
  if (items.length === 0) return null;
  return (
    <details class="checklist">
      <summary>
        <Icon name="fold" />
        <b>{name}</b> {summary}
      </summary>
      <ul>
        {items.map(({ text, status }) => (
          <li class={status}>
            <span role="img" aria-label={MARKS[status]} />
            {oneLine(text, 200)}
          </li>
        ))}
      </ul>
    </details>
  );
}
