/** Returns the program that opens a link, file or folder in its usual app. */
export function opener(platform: NodeJS.Platform): string {
  return platform === "darwin" ? "open" : "xdg-open";
}
