import type { JSX } from "preact";
import type { Welcome } from "../../core/model/desk";
import { call } from "../api";
import { usePage } from "../context";
import { INBOX, linkTo, replacePlace } from "../route";
import { Footer, Header, Loading, Pane, Scroller } from "../ui/pane";
import { usePolled } from "../ui/polled";
import type { ViewProps } from "../views";
import { Agents } from "./agents";
import { Ways } from "./phone";
import { Permission, PracticeSteps } from "./practice";

const POLL_MS = 1_000;
const STEPS = [
  {
    name: "agents",
    title: "Your agents",
    lead: "Start them as you always do. Beckon hears from them through hooks, and changes nothing else of yours.",
  },
  {
    name: "practice",
    title: "Try an alert",
    lead: "A practice request comes from no real agent, and nothing is run whatever you answer.",
  },
  {
    name: "phone",
    title: "Your phone",
    lead: "Hear of a wait when you are away from this computer. Most ways also let you answer it.",
  },
] as const;

/** The first run. The settings and `beckon welcome` open it again. */
export function WelcomeView({ place }: ViewProps): JSX.Element {
  const { attempt } = usePage();
  const index = Math.max(
    0,
    STEPS.findIndex(({ name }) => name === place.get("step")),
  );
  const { name, title, lead } = STEPS[index] ?? STEPS[0];
  const goTo = (step: number): void => replacePlace(linkTo({ view: "welcome", step: STEPS[step]?.name }));
  const isLast = index === STEPS.length - 1;
  async function finish(): Promise<void> {
    const from = location.hash;
    if ((await attempt(() => call("/welcome", { done: true }))) && location.hash === from) replacePlace(INBOX);
  }
  return (
    <Pane label="Welcome">
      <Header title="Welcome to Beckon" subtitle={`Step ${index + 1} of ${STEPS.length}`} />
      <Scroller key={name} label={title}>
        <div class="step">
          <p class="lead">{title}</p>
          <p class="note">{lead}</p>
        </div>
        {name === "agents" && <Agents />}
        {name === "practice" && <TryAnAlert />}
        {name === "phone" && <Ways />}
      </Scroller>
      <Footer>
        <div class="step-buttons">
          {!isLast && (
            <button type="button" class="plain" onClick={finish}>
              Skip
            </button>
          )}
          {index > 0 && (
            <button type="button" onClick={() => goTo(index - 1)}>
              Previous
            </button>
          )}
          <button
            type="button"
            class={isLast ? undefined : "primary"}
            onClick={isLast ? finish : () => goTo(index + 1)}
          >
            {isLast ? "Done" : "Next"}
          </button>
        </div>
      </Footer>
    </Pane>
  );
}

function TryAnAlert(): JSX.Element {
  const { attempt } = usePage();
  const { reply, problem, set } = usePolled<Welcome>("/welcome", POLL_MS);
  if (!reply) return problem ? <p class="empty">{problem}</p> : <Loading />;
  return (
    <>
      <Permission welcome={reply} />
      <PracticeSteps
        practice={reply.practice}
        isMac={reply.platform === "darwin"}
        onStart={() => attempt(async () => set(await call<Welcome>("/practice", {})))}
      />
    </>
  );
}
