import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Project, Started } from "../../core/model/fleet";
import { sessionRoute } from "../../core/model/routes";
import { oneLine, shortDuration } from "../../core/text";
import { call } from "../api";
import { usePage } from "../context";
import { Fetched } from "../fetched";
import { Icon } from "../icons";
import { Pane } from "../pane";
import { sessionLink } from "../route";
import { useStored } from "../stored";

const START_MS = 75_000;
const FIELDS = { cwd: "Folder", worktree: "Branch, for a worktree of its own", name: "Name", model: "Model" };

type Wanted = Partial<Record<keyof typeof FIELDS | "agent" | "prompt", string>>;

/** Opens a session, and goes to it. */
export function useOpening(): { busy: boolean; open(route: string, body: object): Promise<boolean> } {
  const { attempt, tell } = usePage();
  const [busy, setBusy] = useState(false);
  return {
    busy,
    open(route, body) {
      setBusy(true);
      return attempt(async () => {
        const { session, note } = await call<Started>(route, body, START_MS);
        if (note) tell(note);
        if (session) location.hash = sessionLink(session);
      }).finally(() => setBusy(false));
    },
  };
}

export function Start(): JSX.Element {
  return (
    <Pane title="New session">
      <Fetched<{ projects: Project[]; agents: string[] }> route="/projects">{(reply) => <Form {...reply} />}</Fetched>
    </Pane>
  );
}

function Form({ projects, agents }: { projects: Project[]; agents: string[] }): JSX.Element {
  const { controls, online, now } = usePage();
  const [typed, setTyped] = useStored<Wanted>("start", {});
  const { busy, open } = useOpening();
  const wanted: Wanted = { cwd: projects[0]?.path, ...typed };
  const bound = (
    name: keyof Wanted,
  ): { value: string; onInput(event: { currentTarget: { value: string } }): void } => ({
    value: wanted[name] ?? "",
    onInput: ({ currentTarget }) => setTyped({ ...typed, [name]: currentTarget.value }),
  });

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (await open("/sessions", Object.fromEntries(Object.entries(wanted).filter(([, value]) => value))))
      setTyped({ cwd: wanted.cwd, agent: wanted.agent });
  }

  return (
    <form onSubmit={submit}>
      <fieldset class="fields" disabled={!controls || !online || busy}>
        {!controls && <p class="note">This device may only look.</p>}
        {projects.map(({ name, path, branch, lastActive, pinned, lastSession }) => (
          <div class="line" key={path}>
            <label class="option">
              <input
                type="radio"
                name="project"
                checked={path === wanted.cwd}
                onChange={() => setTyped({ ...typed, cwd: path })}
              />
              <span>
                <b class="title">{oneLine(name)}</b>
                <small class="note">
                  {oneLine(
                    [branch, lastActive && `${shortDuration(now - Date.parse(lastActive))} ago`]
                      .filter(Boolean)
                      .join(" · "),
                  )}
                </small>
              </span>
              {pinned && <Icon name="pin" label="Pinned" />}
            </label>
            {lastSession && (
              <button
                type="button"
                aria-label={`Resume in ${oneLine(name)}`}
                onClick={() => open(sessionRoute(lastSession, "resume"), {})}
              >
                Resume
              </button>
            )}
          </div>
        ))}
        <label>
          First prompt <textarea rows={3} {...bound("prompt")} />
        </label>
        <label>
          Agent
          <select {...bound("agent")}>
            <option value="">The one used last</option>
            {agents.map((agent) => (
              <option>{agent}</option>
            ))}
          </select>
        </label>
        <details open={projects.length === 0}>
          <summary>
            <Icon name="fold" /> More
          </summary>
          {(Object.keys(FIELDS) as (keyof typeof FIELDS)[]).map((name) => (
            <label>
              {FIELDS[name]} <input type="text" autocapitalize="off" {...bound(name)} />
            </label>
          ))}
        </details>
        <button type="submit" class="primary" disabled={!wanted.cwd}>
          {busy ? "Starting…" : "Start"}
        </button>
      </fieldset>
    </form>
  );
}
