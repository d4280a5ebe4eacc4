import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { describeSpend, longDuration } from "../../core/display/badges";
import type { Entry } from "../../core/model/conversation";
import type { Review, SessionDiff } from "../../core/model/history";
import { historyRoute, sessionRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { usePage } from "../context";
import { Entries } from "../entries";
import { Fetched } from "../fetched";
import { useOpening } from "../fleet/start";
import { Icon } from "../icons";
import { Choices, Pane } from "../pane";
import { linkTo } from "../route";
import { Code, Diff } from "../text";
import { Tiles } from "./charts";

const PARTS = { review: "Review", conversation: "Conversation", diff: "Changes" };
const ENTRIES_AT_ONCE = 300;
const OPEN_FILES = 5;

/** One session as history knows it, whether or not it still runs. */
export function Past({ id }: { id: string }): JSX.Element {
  const [part, setPart] = useState<keyof typeof PARTS>("review");
  const route = historyRoute(id);
  return (
    <Pane
      title="Session"
      back={linkTo({ view: "history" })}
      above={<Choices of={PARTS} value={part} onChoose={setPart} />}
    >
      {part === "review" && <Fetched<Review> route={`${route}/review`}>{(review) => <Summary {...review} />}</Fetched>}
      {part === "conversation" && (
        <Fetched<{ entries: Entry[] }> route={route}>{(reply) => <Stored {...reply} />}</Fetched>
      )}
      {part === "diff" && <Fetched<SessionDiff> route={`${route}/diff`}>{Changes}</Fetched>}
    </Pane>
  );
}

function Summary(review: Review): JSX.Element {
  const { spend, approvals, cwd } = review;
  const { controls } = usePage();
  const { busy, open } = useOpening();
  const time = (seconds: number): string => (approvals === null ? "~" : "") + longDuration(1000 * seconds);
  const lists = {
    Prompts: review.prompts,
    "Files changed": review.files.map((path) => path.replace(`${cwd}/`, "")),
    Failures: review.failures,
    Tools: Object.entries(review.tools).map(([tool, uses]) => `${tool} × ${uses}`),
    Skills: review.skills,
  };
  return (
    <>
      <p class="lead">{oneLine(review.title)}</p>
      <p class="note">
        {oneLine(`${review.project} · ${review.agent} · ${new Date(review.startedAt).toLocaleString()}`)}
      </p>
      <Tiles
        of={{
          Cost: spend ? describeSpend(spend) : "–",
          Approvals: String(approvals ?? "–"),
          Working: time(review.workingSeconds),
          "Waiting for you": time(review.waitingSeconds),
        }}
      />
      {Object.entries(lists)
        .filter(([, items]) => items.length > 0)
        .map(([name, items]) => (
          <>
            <h3>{name}</h3>
            <ul class="rows">
              {items.map((item) => (
                <li class="row">{oneLine(item)}</li>
              ))}
            </ul>
          </>
        ))}
      <h3>To go on with it</h3>
      {controls && (
        <fieldset class="tools flush" disabled={busy}>
          {Object.entries({ resume: "Resume", fork: "Fork" }).map(([action, label]) => (
            <button type="button" onClick={() => open(sessionRoute(review.session, action), {})}>
              {label}
            </button>
          ))}
        </fieldset>
      )}
      {review.resume && <Code text={review.resume} />}
    </>
  );
}

function Stored({ entries }: { entries: Entry[] }): JSX.Element {
  const [shown, setShown] = useState(ENTRIES_AT_ONCE);
  return (
    <>
      <Entries entries={entries.slice(0, shown)} />
      {shown < entries.length && (
        <button type="button" class="plain earlier" onClick={() => setShown(shown + ENTRIES_AT_ONCE)}>
          Show more
        </button>
      )}
    </>
  );
}

function Changes({ files, truncated }: SessionDiff): JSX.Element {
  return (
    <>
      {files.length === 0 && <p class="empty">Nothing has changed since it began.</p>}
      {files.map((file, index) => (
        <File key={file.path} {...file} first={index < OPEN_FILES} />
      ))}
      {truncated && <p class="note">There is more than can be shown.</p>}
    </>
  );
}

function File({ path, diff, first }: SessionDiff["files"][number] & { first: boolean }): JSX.Element {
  const [open, setOpen] = useState(first);
  return (
    <details open={open} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <Icon name="fold" />
        <code class="title">{oneLine(path)}</code>
      </summary>
      {open && <Diff text={diff.slice(Math.max(0, diff.search(/^@@/m))).trimEnd()} />}
    </details>
  );
}
