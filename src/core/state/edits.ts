const EDITING_TOOL = /^(edit|write|multiedit|notebookedit|write_file|replace|create|fs_write)$/i;

/** The files that a call changes, going by its tool and summary. What a shell command changes is not known. */
export function editsOf(tool: string, summary: string, cwd: string | null | undefined): string[] {
  const patched = Array.from(summary.matchAll(/^\*\*\* (?:Add|Update|Delete) File: (.+)$/gm), ([, path = ""]) => path);
  const paths = patched.length > 0 ? patched : EDITING_TOOL.test(tool) ? summary.split("\n") : [];
  return paths.filter(Boolean).map((path) => normalised(path.startsWith("/") || !cwd ? path : `${cwd}/${path}`));
}

function normalised(path: string): string {
  const steps: string[] = [];
  for (const step of path.split("/")) {
    if (step === ".." && steps.length > 1) steps.pop();
    else if (step !== "." && (step !== "" || steps.length === 0)) steps.push(step);
  }
  return steps.join("/");
}
