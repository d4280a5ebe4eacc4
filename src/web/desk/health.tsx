import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { DoctorFinding } from "../../core/model/desk";
import { count } from "../../core/text";
import { call } from "../api";
import { Message } from "../content/text";
import { usePage } from "../context";
import { Fetched } from "../ui/fetched";
import { Icon } from "../ui/icons";

const FIX_MS = 75_000;
const TAGS = { ok: ["green", "OK"], warning: ["amber", "Warning"], failure: ["red", "Failure"] } as const;

/** What `beckon doctor` finds, with the problems first. */
export function Health(): JSX.Element {
  return (
    <Fetched<{ findings: DoctorFinding[] }> route="/doctor">
      {({ findings }, refresh) => <Findings findings={findings} onChanged={refresh} />}
    </Fetched>
  );
}

function Findings({ findings, onChanged }: { findings: DoctorFinding[]; onChanged(): void }): JSX.Element {
  const { attempt } = usePage();
  const [isBusy, setBusy] = useState(false);
  const problems = findings.filter(({ status }) => status !== "ok");
  const passed = findings.filter(({ status }) => status === "ok");
  const fixable = problems.filter((finding) => finding.fixable).length;
  async function fix(): Promise<void> {
    setBusy(true);
    await attempt(() => call("/doctor/fix", {}, FIX_MS));
    setBusy(false);
    onChanged();
  }
  return (
    <div class="fields">
      {problems.length > 0 && <ul class="rows">{problems.map(findingRow)}</ul>}
      {fixable > 0 && (
        <button type="button" disabled={isBusy} onClick={fix}>
          {isBusy ? "Fixing…" : `Fix ${count(fixable, "problem")}`}
        </button>
      )}
      <details>
        <summary>
          <Icon name="fold" /> {count(passed.length, "check")} passed
        </summary>
        <ul class="rows">{passed.map(findingRow)}</ul>
      </details>
    </div>
  );
}

function findingRow({ name, status, detail, fix }: DoctorFinding): JSX.Element {
  const [tone, word] = TAGS[status];
  return (
    <li class="row">
      <b>
        {name} <span class={`tag ${tone}`}>{word}</span>
      </b>
      <span class="note">
        <Message text={detail} />
      </span>
      {fix && (
        <span class="fix">
          <Message text={fix} />
        </span>
      )}
    </li>
  );
}
