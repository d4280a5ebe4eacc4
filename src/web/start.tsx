import type { JSX } from "preact";
import type { Project, StartChoices } from "../core/model/fleet";
import { sessionRoute } from "../core/model/routes";
import { oneLine, shortDuration } from "../core/text";
import { usePage } from "./context";
import { type Opening, useOpening } from "./session/opening";
import { useStored } from "./stored";
import { Fetched } from "./ui/fetched";
import { Icon } from "./ui/icons";
import { Footer, Header, Pane, Scroller } from "./ui/pane";
import { TextBox } from "./ui/text-box";

const MORE_FIELDS = { cwd: "Folder", worktree: "Branch, for a worktree of its own", name: "Name" };

type Wanted = Partial<Record<keyof typeof MORE_FIELDS | "agent" | "model" | "mode" | "prompt", string>>;

export function Start(): JSX.Element {
  const opening = useOpening();
  return (
    <Pane label="New session">
      <Header title="New session" />
      <Scroller label="What to start">
        <Fetched<StartChoices> route="/projects">
          {(choices) => (
            <>
              <Form choices={choices} opening={opening} />
              <Resumable projects={choices.projects} opening={opening} />
            </>
          )}
        </Fetched>
      </Scroller>
      <Footer />
    </Pane>
  );
}

function Form({ choices, opening: { isBusy, open } }: { choices: StartChoices; opening: Opening }): JSX.Element {
  const { projects, agents, defaultAgent, models, modes } = choices;
  const { controls, online } = usePage();
  const [typed, setTyped] = useStored<Wanted>("start", {});
  const agent = typed.agent || defaultAgent || "";
  const wanted: Wanted = { cwd: projects[0]?.path, ...typed, agent };
  const bound = (
    name: keyof Wanted,
  ): { value: string; onInput(event: { currentTarget: { value: string } }): void } => ({
    value: wanted[name] ?? "",
    onInput({ currentTarget: { value } }) {
      // Models and modes differ between agents.
      setTyped({ ...typed, ...(name === "agent" && { model: "", mode: "" }), [name]: value });
    },
  });

  async function start(): Promise<void> {
    if (!wanted.cwd || isBusy) return;
    const body = Object.fromEntries(Object.entries(wanted).filter(([, value]) => value));
    if (await open("/sessions", body)) setTyped({ cwd: wanted.cwd, agent: wanted.agent });
  }

  return (
    <fieldset class="fields" disabled={!controls || !online || isBusy}>
      {!controls && <p class="note">This device may only look.</p>}
      <div class="first-prompt">
        <TextBox
          label="First prompt"
          placeholder="What should it work on?"
          text={wanted.prompt ?? ""}
          shortcut="r"
          onChange={(prompt) => setTyped({ ...typed, prompt })}
          onSubmit={start}
        />
      </div>
      <div class="field-grid">
        <label>
          Project
          <select {...bound("cwd")}>
            {projects.map(({ name, path, branch }) => (
              <option value={path}>{oneLine([name, branch].filter(Boolean).join(" · "))}</option>
            ))}
            {!projects.some(({ path }) => path === wanted.cwd) && (
              <option value={wanted.cwd ?? ""}>The folder below</option>
            )}
          </select>
        </label>
        <label>
          Agent
          <select {...bound("agent")}>
            {agents.length === 0 && <option value="">None is installed</option>}
            {agents.map((name) => (
              <option>{name}</option>
            ))}
          </select>
        </label>
        <label>
          Model
          <input type="text" list="models" placeholder="Its default" autocapitalize="off" {...bound("model")} />
          <datalist id="models">
            {models[agent]?.map((model) => (
              <option value={model} />
            ))}
          </datalist>
        </label>
        <label>
          Permission mode
          <select {...bound("mode")}>
            <option value="">Its default</option>
            {modes[agent]?.map((mode) => (
              <option>{mode}</option>
            ))}
          </select>
        </label>
      </div>
      <details open={projects.length === 0}>
        <summary>
          <Icon name="fold" /> Folder, worktree and name
        </summary>
        <div class="fields">
          {(Object.keys(MORE_FIELDS) as (keyof typeof MORE_FIELDS)[]).map((name) => (
            <label>
              {MORE_FIELDS[name]} <input type="text" autocapitalize="off" {...bound(name)} />
            </label>
          ))}
        </div>
      </details>
      <button type="button" class="primary" disabled={!wanted.cwd || !agent} onClick={start}>
        {isBusy ? "Starting…" : "Start"}
      </button>
    </fieldset>
  );
}

function Resumable({
  projects,
  opening: { isBusy, open },
}: {
  projects: Project[];
  opening: Opening;
}): JSX.Element | null {
  const { controls, online, now } = usePage();
  const resumable = projects.filter(({ lastSession }) => lastSession);
  if (!controls || resumable.length === 0) return null;
  return (
    <>
      <h3>Or go on with a project's last session</h3>
      <ul class="rows">
        {resumable.map(({ name, path, branch, lastActive, lastSession }) => (
          <li class="row with-button" key={path}>
            <b class="cut">{oneLine(name)}</b>
            <span class="cut note">
              {oneLine(
                [branch, lastActive && `${shortDuration(now - Date.parse(lastActive))} ago`]
                  .filter(Boolean)
                  .join(" · "),
              )}
            </span>
            <button
              type="button"
              class="small"
              aria-label={`Resume in ${oneLine(name)}`}
              disabled={!online || isBusy}
              onClick={() => open(sessionRoute(lastSession ?? "", "resume"))}
            >
              Resume
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}
