import type { JSX } from "preact";
import { sessionRoute } from "../../core/model/routes";
import { usePage } from "../context";
import { readStored } from "../stored";
import { useOpening } from "./opening";

/** Stands in the reply box's place once a session has ended. */
export function Resume({ id }: { id: string }): JSX.Element {
  const { controls, online } = usePage();
  const { isBusy, open } = useOpening();
  return (
    <div class="resume">
      <p class="note">
        This session has ended.{readStored(`reply:${id}`) ? " Your unsent reply is kept for when it resumes." : ""}
      </p>
      {controls && (
        <button
          type="button"
          class="primary"
          disabled={!online || isBusy}
          onClick={() => open(sessionRoute(id, "resume"))}
        >
          {isBusy ? "Resuming…" : "Resume"}
        </button>
      )}
    </div>
  );
}
