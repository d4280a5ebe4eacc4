import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { AgentSetup } from "../../core/model/desk";
import { call } from "../api";
import { Message } from "../content/text";
import { usePage } from "../context";
import { Fetched } from "../ui/fetched";
import { Remove } from "./connections";

/** What was found on this computer, and what Beckon has changed for each agent. */
export function Agents(): JSX.Element {
  return (
    <Fetched<{ agents: AgentSetup[] }> route="/agents">
      {({ agents }, refresh) => {
        const found = agents.filter(({ installed, setUp }) => installed || setUp);
        const others = agents.filter((agent) => !found.includes(agent)).map(({ label }) => label);
        return (
          <>
            {found.length === 0 && <p class="box">No agent was found. Install one, and set it up here.</p>}
            {found.length > 0 && (
              <ul class="rows">
                {found.map((agent) => (
                  <AgentRow key={agent.name} agent={agent} onChanged={refresh} />
                ))}
              </ul>
            )}
            {others.length > 0 && <p class="note aside">Not found: {others.join(", ")}.</p>}
          </>
        );
      }}
    </Fetched>
  );
}

function AgentRow({
  agent: { name, label, setUp, file, change, notes },
  onChanged,
}: {
  agent: AgentSetup;
  onChanged(): void;
}): JSX.Element {
  const { attempt, online } = usePage();
  const [isBusy, setBusy] = useState(false);
  async function toggle(): Promise<void> {
    setBusy(true);
    await attempt(() => call(`/agents/${name}`, { setUp: !setUp }));
    setBusy(false);
    onChanged();
  }
  return (
    <li class="row with-button">
      <b>
        {label} <span class={setUp ? "tag green" : "tag amber"}>{setUp ? "Watched" : "Not set up"}</span>
      </b>
      <span class="note">
        <Message text={[change ?? `Setting it up adds Beckon's hooks to ${file}.`, ...notes].join(" ")} />
      </span>
      {setUp ? (
        <Remove label="Remove" what={label} onConfirm={toggle} />
      ) : (
        <button
          type="button"
          class="small"
          aria-label={`Set up: ${label}`}
          disabled={!online || isBusy}
          onClick={toggle}
        >
          Set up
        </button>
      )}
    </li>
  );
}
