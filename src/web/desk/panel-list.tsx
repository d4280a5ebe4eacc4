import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { describeLimit, describeSpend, longDuration, nameOfLimit } from "../../core/display/badges";
import type { Welcome } from "../../core/model/desk";
import type { UsageReport } from "../../core/model/history";
import type { Snapshot } from "../../core/model/replies";
import { detailOf, projectLabel, type Session } from "../../core/model/session";
import { isExpired, type PlanLimit } from "../../core/model/usage";
import { oneLine, shortDuration } from "../../core/text";
import { withShortPaths } from "../content/paths";
import { usePage } from "../context";
import { HookWarning } from "../inbox/hook-warning";
import { NoSessions, summaryOf } from "../inbox/list";
import { rowLink } from "../inbox/waiting";
import { tellApp } from "../panel";
import { Card } from "../request/card";
import { linkTo } from "../route";
import { useFocus } from "../session/focus";
import { useFetched } from "../ui/fetched";
import { Icon, StateMark } from "../ui/icons";
import { Footer, Header, Scroller } from "../ui/pane";

const PREVIEW_LENGTH = 300;

/** The panel's first screen. A click on a row goes to its terminal, and the button at its end opens it here. */
export function PanelList({ snapshot }: { snapshot: Snapshot | null }): JSX.Element {
  const { sessions, now } = usePage();
  const { reply: welcome } = useFetched<Welcome>("/welcome");
  const scroller = useRef<HTMLElement>(null);
  const [chosen, setChosen] = useState<string | null>(null);
  const current = sessions.find(({ id }) => id === chosen) ?? sessions[0];
  // The keys always have a row to start from, also after the button that had the focus has gone.
  useEffect(() => {
    if (!document.activeElement?.matches("body, h2")) return;
    const rows = scroller.current?.querySelectorAll<HTMLElement>(".panel-rows .row");
    rows?.[current ? sessions.indexOf(current) : 0]?.focus({ preventScroll: true });
  });
  return (
    <section class="pane list" aria-label="Sessions">
      <Header title={snapshot ? summaryOf(sessions) : "Connecting…"}>
        <TodaysCost />
        <a class="icon-button" href={linkTo({ view: "start" })} title="New session (c)" aria-keyshortcuts="c">
          <Icon name="start" label="New session" />
        </a>
        <a class="icon-button" href={linkTo({ view: "settings" })} title="Settings (,)" aria-keyshortcuts=",">
          <Icon name="settings" label="Settings" />
        </a>
        <button type="button" class="icon-button" title="Menu" onClick={() => tellApp({ type: "menu" })}>
          <Icon name="menu" label="Menu" />
        </button>
      </Header>
      <Scroller label="Sessions, the most urgent first" element={scroller}>
        {welcome?.done === false && (
          <a class="button small unfinished" href={linkTo({ view: "welcome" })}>
            Finish setting up Beckon
          </a>
        )}
        <HookWarning problems={snapshot?.hookProblems ?? []} />
        <ul class="panel-rows">
          {sessions.map((session) => (
            <PanelRow
              key={session.id}
              session={session}
              isCurrent={session === current}
              onFocus={() => setChosen(session.id)}
            />
          ))}
        </ul>
        {snapshot && sessions.length === 0 && <NoSessions />}
      </Scroller>
      <Footer>
        <div class="glance">
          {snapshot?.limits.map((limit) => !isExpired(limit, now) && <Limit limit={limit} />)}
          <p class="hints">
            <span>
              <kbd>↵</kbd> terminal
            </span>
            <span>
              <kbd>r</kbd> review or reply
            </span>
            <span>
              <kbd>?</kbd> keys
            </span>
          </p>
        </div>
      </Footer>
    </section>
  );
}

function TodaysCost(): JSX.Element | null {
  const { reply } = useFetched<UsageReport>("/usage?by=today");
  if (!reply) return null;
  const { totals } = reply;
  return (
    <a class="cost" href={linkTo({ view: "usage" })} title={describeSpend(totals)} aria-keyshortcuts="u">
      {describeSpend({ ...totals, cost: totals.cost ?? 0, unpricedTokens: 0 })}
      {totals.unpricedTokens > 0 && "+"} today
    </a>
  );
}

function Limit({ limit }: { limit: PlanLimit }): JSX.Element {
  const { now } = usePage();
  const { usedPercent, resetsAt } = limit;
  return (
    <p class={`limit-line ${usedPercent >= 90 ? "red" : "blue"}`} title={describeLimit(limit, now)}>
      <span class="cut">{nameOfLimit(limit)}</span>
      <span class="meter">
        <i style={{ width: `${Math.min(100, usedPercent)}%` }} />
      </span>
      <b>{Math.round(usedPercent)}%</b>
      <span class="cut">{resetsAt && `resets in ${longDuration(Date.parse(resetsAt) - now)}`}</span>
    </p>
  );
}

function PanelRow({
  session,
  isCurrent,
  onFocus,
}: {
  session: Session;
  isCurrent: boolean;
  onFocus(): void;
}): JSX.Element {
  const { id, state, title, agent, terminal, since, request, cwd } = session;
  const { now, requests } = usePage();
  const focus = useFocus(session);
  const asked = requests.find((other) => other.session.id === id);
  const detail = withShortPaths(oneLine(detailOf(session), PREVIEW_LENGTH), cwd);
  return (
    <li onFocusIn={onFocus}>
      <button type="button" class="row" data-row onClick={focus ?? (() => location.assign(rowLink(session)))}>
        <span class="line">
          <b class="cut project">{oneLine(projectLabel(session))}</b>
          <span class="cut">{oneLine(title)}</span>
        </span>
        <span class="line">
          <StateMark state={state} />
          <span class="cut note">
            {oneLine([agent, terminal, shortDuration(now - Date.parse(since))].filter(Boolean).join(" · "))}
          </span>
        </span>
        {detail && detail !== "Working" && <span class="detail cut">{detail}</span>}
      </button>
      <a
        class={request ? "button small" : "icon-button"}
        href={rowLink(session)}
        aria-keyshortcuts={isCurrent ? "r" : undefined}
      >
        {request ? "Review" : <Icon name="conversation" label="Read and reply" />}
      </a>
      {asked && <Card key={asked.request.id} asked={asked} place="row" hasKeys={isCurrent} />}
    </li>
  );
}
