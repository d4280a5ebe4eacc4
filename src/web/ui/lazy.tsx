// Loads code when it is first needed, which keeps the first load small.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { usePage } from "../context";
import { readStored, writeStored } from "../stored";
import { Loading, OFFLINE, Problem } from "./pane";

const RELOAD_MS = 15_000;

interface Lazy<Module> {
  module: Module | undefined;
  failed: boolean;
}

/** A browser remembers an import that failed until the page is reloaded, so none is tried while offline. */
export function lazyModule<Module>(load: () => Promise<Module>): (isWanted?: boolean) => Lazy<Module> {
  let module: Module | undefined;
  return function useModule(isWanted = true) {
    const { online } = usePage();
    const [failed, setFailed] = useState<boolean | null>(null);
    useEffect(() => {
      if (module || !online || !isWanted) return;
      load().then(
        (loaded) => {
          module = loaded;
          setFailed(false);
        },
        () => setFailed(true),
      );
    }, [online, isWanted]);
    return { module, failed: failed === true };
  };
}

/** `frame` puts the view's own header around the words that stand in for it. */
export function lazyView<Props extends object>(
  load: () => Promise<(props: Props) => JSX.Element>,
  frame = (status: JSX.Element): JSX.Element => status,
): (props: Props) => JSX.Element {
  const useView = lazyModule(load);
  return (props) => {
    const { link } = usePage();
    const { module: View, failed } = useView();
    if (View) return <View {...props} />;
    if (link === "offline") return frame(<p class="empty">{OFFLINE} This opens as soon as it can be.</p>);
    return frame(failed ? <Reloading /> : <Loading />);
  };
}

/** The code is missing after a lost connection or an upgrade, and a reload mends both. Typed text is stored. */
function Reloading(): JSX.Element {
  function reload(): void {
    writeStored("reloaded", Date.now());
    location.reload();
  }
  useEffect(() => {
    // The page first has a moment to find that it is offline, since a reload could then strand it.
    const timer = setTimeout(
      () =>
        fetch("/", { cache: "no-store", method: "HEAD" }).then(
          ({ ok }) => ok && reload(),
          () => {},
        ),
      Math.max(1_000, (readStored<number>("reloaded") ?? 0) + RELOAD_MS - Date.now()),
    );
    return () => clearTimeout(timer);
  }, []);
  return <Problem text="This could not be loaded." onRetry={reload} />;
}
