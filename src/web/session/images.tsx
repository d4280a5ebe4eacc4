import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Image } from "../../core/model/conversation";
import { sessionRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { call } from "../api";
import { usePage } from "../context";
import { useInView } from "../ui/in-view";
import { Sheet } from "../ui/sheet";

export function Images({ session, ids }: { session: string; ids: string[] }): JSX.Element {
  return (
    <div class="images">
      {ids.map((id) => (
        <Picture key={id} route={sessionRoute(session, `images/${encodeURIComponent(id)}`)} />
      ))}
    </div>
  );
}

/** A picture is fetched as the reader nears it. Its frame has a fixed size, so nothing moves when it arrives. */
function Picture({ route }: { route: string }): JSX.Element {
  const { online } = usePage();
  const frame = useRef<HTMLButtonElement>(null);
  const isNear = useInView(frame, "600px");
  const [source, setSource] = useState<string | null>(null);
  const [problem, setProblem] = useState<string | null>(null);
  const [isEnlarged, setEnlarged] = useState(false);

  function load(): void {
    call<Image>(route).then(
      ({ type, data }) => setSource(`data:${type};base64,${data}`),
      (error: Error) => setProblem(oneLine(error.message)),
    );
  }
  useEffect(() => {
    if (isNear && online && !source) load();
  }, [isNear, online]);

  return (
    <>
      <button ref={frame} type="button" class="picture" onClick={() => (source ? setEnlarged(true) : load())}>
        {source ? <img src={source} alt="Enlarge this attachment" /> : (problem ?? "Loading a picture…")}
      </button>
      {source && isEnlarged && (
        <Sheet title="Picture" kind="enlarged" onClose={() => setEnlarged(false)}>
          <img src={source} alt="The attachment at full size" />
        </Sheet>
      )}
    </>
  );
}
