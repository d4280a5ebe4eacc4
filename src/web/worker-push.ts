// The service worker's part in Web Push. The page's type library has none of a worker's own types.

interface Extendable extends Event {
  waitUntil(work: Promise<unknown>): void;
}

interface WindowClient {
  focus(): Promise<unknown>;
  postMessage(message: string): void;
}

declare const registration: ServiceWorkerRegistration;
declare const clients: { matchAll(which: object): Promise<WindowClient[]>; openWindow(url: string): Promise<unknown> };

interface Pushed {
  title: string;
  body?: string;
  session?: string;
}

type PushEvent = Extendable & { data: { json(): Pushed } | null };

/** Safari takes the permission away from a site whose push shows nothing, so even an unreadable one has a title. */
function pushedIn({ data }: PushEvent): Pushed {
  const unreadable = { title: "Beckon has an alert for you" };
  try {
    return { ...unreadable, ...data?.json() };
  } catch {
    return unreadable;
  }
}

addEventListener("push", (event) => {
  const push = event as PushEvent;
  const { title, body, session } = pushedIn(push);
  // A session's newer alert replaces its older one, and still buzzes.
  const options = {
    body,
    icon: "/icon.png",
    tag: session || "test",
    renotify: true,
    data: session ? `#${new URLSearchParams({ session })}` : "#list",
  };
  push.waitUntil(registration.showNotification(title, options));
});

async function open(fragment: string): Promise<unknown> {
  const [page] = await clients.matchAll({ type: "window", includeUncontrolled: true });
  page?.postMessage(fragment);
  return page ? page.focus() : clients.openWindow(`/${fragment}`);
}

addEventListener("notificationclick", (event) => {
  const click = event as Extendable & { notification: Notification };
  click.notification.close();
  click.waitUntil(open(click.notification.data));
});

export {};
