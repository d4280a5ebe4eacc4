import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Task } from "../../core/model/conversation";
import type { Conversation } from "../../core/model/replies";
import type { Session } from "../../core/model/session";
import { count, oneLine } from "../../core/text";
import { lazyView } from "../ui/lazy";
import { Sheet } from "../ui/sheet";

const MARKS: Record<Task["status"], string> = { completed: "Done", in_progress: "Under way", pending: "To do" };

const QueueList = lazyView(async () => (await import("../later")).QueueList);

/** A button each for the task list, the subagents and the queue. Each opens as a sheet. */
export function Progress({
  session,
  conversation,
}: {
  session: Session;
  conversation: Conversation | null;
}): JSX.Element {
  const [opened, setOpened] = useState<"Tasks" | "Subagents" | "Queue" | null>(null);
  const { tasks = [], subagents = [] } = conversation ?? {};
  const done = tasks.filter(({ status }) => status === "completed").length;
  const running = subagents.filter((subagent) => subagent.running).length;
  const parts = [
    ["Queue", session.queued > 0 && `${session.queued} queued`],
    ["Tasks", tasks.length > 0 && `${done} of ${count(tasks.length, "task")} done`],
    ["Subagents", running > 0 && `${count(running, "subagent")} running`],
  ] as const;
  return (
    <>
      {parts.map(
        ([name, summary]) =>
          summary && (
            <button key={name} type="button" class="plain" onClick={() => setOpened(name)}>
              {summary}
            </button>
          ),
      )}
      {opened && (
        <Sheet title={`${opened} · ${oneLine(session.title)}`} onClose={() => setOpened(null)}>
          {opened === "Queue" && <QueueList id={session.id} />}
          {opened === "Tasks" && <Checklist items={tasks} />}
          {opened === "Subagents" && (
            <Checklist
              items={subagents.map(({ label, running }) => ({
                text: label,
                status: running ? "in_progress" : "completed",
              }))}
            />
          )}
        </Sheet>
      )}
    </>
  );
}

function Checklist({ items }: { items: Task[] }): JSX.Element {
  return (
    <ul class="checklist">
      {items.map(({ text, status }) => (
        <li class={status}>
          <span role="img" aria-label={MARKS[status]} />
          {oneLine(text, 200)}
        </li>
      ))}
    </ul>
  );
}
