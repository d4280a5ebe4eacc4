import { LOOKS, needingUser, type Session } from "../core/model/session";

/** Puts the number of waiting sessions in the title, the tab's icon and the installed icon. */
export function showCount(sessions: Session[], offline: boolean): void {
  const waiting = offline ? [] : needingUser(sessions);
  const [first] = waiting;
  document.title = offline ? "Beckon (offline)" : first ? `(${waiting.length}) Beckon` : "Beckon";
  void navigator.setAppBadge?.(waiting.length).catch(() => {});
  const link = document.querySelector<HTMLLinkElement>("link[rel=icon]");
  const icon = first ? counter(Math.min(waiting.length, 99), LOOKS[first.state].colour) : "/icon.svg";
  if (link && link.getAttribute("href") !== icon) link.href = icon;
}

function counter(count: number, colour: string): string {
  const canvas = Object.assign(document.createElement("canvas"), { width: 64, height: 64 });
  const pen = canvas.getContext("2d");
  if (!pen) return "/icon.svg";
  const theme = getComputedStyle(document.documentElement);
  pen.fillStyle = theme.getPropertyValue(`--${colour}`);
  pen.roundRect(0, 0, 64, 64, 16);
  pen.fill();
  Object.assign(pen, { fillStyle: theme.getPropertyValue("--page"), font: "bold 44px system-ui", textAlign: "center" });
  pen.fillText(String(count), 32, 48);
  return canvas.toDataURL();
}
