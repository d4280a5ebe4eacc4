import { createContext, type JSX } from "preact";
import { useContext } from "preact/hooks";
import { relativePath } from "./paths";
import { Revealed } from "./text";

/** The session's folder, from which the paths within are shown. */
export const Folder = createContext<string | null>(null);

/** Where a path does not fit on its line, its folders give way and the file's name stays. With `whole`, it wraps. */
export function Path({ path, whole = false }: { path: string; whole?: boolean }): JSX.Element {
  const relative = relativePath(path, useContext(Folder));
  const nameAt = relative.replace(/\/$/, "").lastIndexOf("/");
  return (
    <span class={whole ? "path whole" : "path"} title={path}>
      <span class="folders">
        <Revealed text={relative.slice(0, Math.max(0, nameAt))} />
      </span>
      {nameAt >= 0 && <span class="slash">/</span>}
      <span class="name">
        <Revealed text={relative.slice(nameAt + 1)} />
      </span>
    </span>
  );
}
