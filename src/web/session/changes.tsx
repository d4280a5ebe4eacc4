import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { SessionDiff } from "../../core/model/history";
import { historyRoute } from "../../core/model/routes";
import { count } from "../../core/text";
import { Counts, FileName, Hunks } from "../content/diff";
import { type FileDiff, fileOfPatch } from "../content/parse-diff";
import { Fetched } from "../ui/fetched";
import { Icon } from "../ui/icons";
import { Footer, Scroller } from "../ui/pane";
import { useSteadyScroll } from "../ui/steady-scroll";
import { useUnfolded } from "../ui/unfolded";
import type { TabProps } from "./view";

/** With more changed lines than this, the files start closed, and so make a list. */
const MOST_LINES_OPEN = 80;

export function ChangesTab({ id, live, place }: TabProps): JSX.Element {
  const scroller = useRef<HTMLElement>(null);
  useSteadyScroll(scroller, "start");
  return (
    <>
      <Scroller label="Changes" element={scroller} savedAs={`changes ${id}`}>
        <Fetched<SessionDiff> route={historyRoute(id, "diff")} version={live?.since}>
          {(diff) => <Changes diff={diff} wanted={place.get("file")} />}
        </Fetched>
      </Scroller>
      <Footer />
    </>
  );
}

function Changes({ diff, wanted }: { diff: SessionDiff; wanted: string | null }): JSX.Element {
  const files = useMemo(() => diff.files.map(fileOfPatch), [diff]);
  const lines = files.reduce((sum, { added, removed }) => sum + added + removed, 0);
  if (files.length === 0) return <p class="empty">Nothing has changed since it began.</p>;
  return (
    <div class="changes">
      <p class="line">
        <b>{count(files.length, "file")} changed</b> <Counts files={files} />
      </p>
      {files.map((file) => (
        <File
          key={file.path}
          file={file}
          startsOpen={lines <= MOST_LINES_OPEN}
          isWanted={`/${wanted}`.endsWith(`/${file.path}`)}
        />
      ))}
      {diff.truncated && <p class="note">There is more than can be shown.</p>}
    </div>
  );
}

function File({ file, startsOpen, isWanted }: { file: FileDiff; startsOpen: boolean; isWanted: boolean }): JSX.Element {
  const [isOpen, setOpen] = useUnfolded(`changes ${file.path}`, startsOpen || isWanted);
  const element = useRef<HTMLDetailsElement>(null);
  useLayoutEffect(() => {
    if (isWanted) element.current?.scrollIntoView({ block: "start" });
  }, []);
  return (
    <details
      ref={element}
      class="file"
      open={isOpen}
      data-anchor
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary class="file-head">
        <Icon name="fold" />
        <FileName file={file} />
      </summary>
      {isOpen && <Hunks file={file} />}
    </details>
  );
}
