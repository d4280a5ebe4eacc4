import type { ComponentChildren, JSX } from "preact";
import { describeSpend, longDuration } from "../../core/display/badges";
import type { Review } from "../../core/model/history";
import { historyRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { Code } from "../content/code";
import { Path } from "../content/path";
import { withShortPaths } from "../content/paths";
import { Tiles } from "../history/charts";
import { toolName } from "../request/words";
import { linkTo } from "../route";
import { Fetched } from "../ui/fetched";
import { Footer, Scroller } from "../ui/pane";
import { clockTime, dayName } from "../ui/times";
import { Resume } from "./resume";
import type { TabProps } from "./view";

/** A long session has thousands of prompts, and its conversation is the place to read them all. */
const MOST_LISTED = 30;

/** What a session cost, and what it did. */
export function SummaryTab({ id, live }: TabProps): JSX.Element {
  return (
    <>
      <Scroller label="Summary" savedAs={`summary ${id}`}>
        <Fetched<Review> route={historyRoute(id, "review")} version={live?.since}>
          {(review) => <Summary {...review} />}
        </Fetched>
      </Scroller>
      <Footer>{!live && <Resume id={id} />}</Footer>
    </>
  );
}

function Summary(review: Review): JSX.Element {
  const { session, spend, approvals, startedAt, cwd } = review;
  const time = (seconds: number): string => (approvals === null ? "~" : "") + longDuration(1000 * seconds);
  const line = (text: string): JSX.Element => <p class="row">{withShortPaths(oneLine(text), cwd)}</p>;
  return (
    <>
      <p class="note">
        Started: {dayName(startedAt)} {clockTime(startedAt)}
      </p>
      <Tiles
        of={{
          Cost: spend ? describeSpend(spend) : "–",
          Approvals: String(approvals ?? "–"),
          Working: time(review.workingSeconds),
          "Waiting for you": time(review.waitingSeconds),
        }}
      />
      <List name="Files changed">
        {review.files.map((path) => (
          <a class="row" href={linkTo({ session, tab: "changes", file: path })}>
            <Path path={path} />
          </a>
        ))}
      </List>
      <List name="Prompts">{review.prompts.map(line)}</List>
      <List name="Failures">{review.failures.map(line)}</List>
      <List name="Tools">
        {Object.entries(review.tools).map(([tool, uses]) => line(`${toolName(tool)} × ${uses}`))}
      </List>
      <List name="Skills">{review.skills.map(line)}</List>
      {review.resume && <h3>To go on with it in a terminal</h3>}
      {review.resume && <Code text={review.resume} language="bash" wraps />}
    </>
  );
}

function List({ name, children }: { name: string; children: ComponentChildren[] }): JSX.Element | null {
  if (children.length === 0) return null;
  return (
    <>
      <h3>
        {name}{" "}
        <span>
          {children.length > MOST_LISTED ? `the first ${MOST_LISTED} of ${children.length}` : children.length}
        </span>
      </h3>
      <ul class="rows">
        {children.slice(0, MOST_LISTED).map((child) => (
          <li>{child}</li>
        ))}
      </ul>
    </>
  );
}
