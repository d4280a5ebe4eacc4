import type { JSX } from "preact";
import { needingUser } from "../core/model/session";
import { usePage } from "./context";
import { IS_DESK } from "./panel";
import { INBOX, linkTo } from "./route";
import { Icon, type IconName } from "./ui/icons";

const PLACES: { name: IconName; label: string; key?: string }[] = [
  { name: "inbox", label: "Inbox", key: "i" },
  { name: "history", label: "History", key: "h" },
  { name: "start", label: "New", key: "c" },
  { name: "usage", label: "Usage", key: "u" },
  // A phone can change only its own alerts.
  IS_DESK ? { name: "settings", label: "Settings", key: "," } : { name: "alerts", label: "Alerts" },
];

/** The bar at the bottom of the screen, where a thumb reaches it. */
export function Navigation({ view }: { view: string | null }): JSX.Element {
  const waiting = needingUser(usePage().sessions).length;
  return (
    <nav class="navigation" aria-label="Main">
      {PLACES.map(({ name, label, key }) => (
        <a
          href={name === "inbox" ? INBOX : linkTo({ view: name })}
          aria-current={name === view ? "page" : undefined}
          aria-label={label}
          aria-keyshortcuts={key}
        >
          <Icon name={name} />
          <span>{label}</span>
          {name === "inbox" && waiting > 0 && <i class="count" data-count={waiting} />}
        </a>
      ))}
    </nav>
  );
}
