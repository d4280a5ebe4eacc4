// The channels and the paired devices, as the settings list them.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ChannelInfo } from "../../core/model/channels";
import type { Device } from "../../core/model/pairing";
import { oneLine, shortDuration } from "../../core/text";
import { call } from "../api";
import { Message } from "../content/text";
import { usePage } from "../context";
import { Fetched } from "../ui/fetched";
import { testChannel } from "./phone-steps";

/** What is removed has to be set up anew, so it takes a second click. */
export function Remove({ label, what, onConfirm }: { label: string; what: string; onConfirm(): void }): JSX.Element {
  const [isAsking, setAsking] = useState(false);
  const text = isAsking ? `Really ${label.toLowerCase()}` : label;
  return (
    <button
      type="button"
      class={isAsking ? "small danger" : "small"}
      aria-label={`${text}: ${what}`}
      onClick={isAsking ? onConfirm : () => setAsking(true)}
      onPointerLeave={() => setAsking(false)}
    >
      {text}
    </button>
  );
}

export function Channels(): JSX.Element {
  const { attempt, tell } = usePage();
  return (
    <Fetched<{ channels: ChannelInfo[] }> route="/channels">
      {({ channels }, refresh) => (
        <ul class="rows">
          {channels.length === 0 && <li class="row note">No channel gets your alerts yet.</li>}
          {channels.map(({ name, kind, target, details, problem }) => (
            <li class="row with-button" key={name}>
              <b class="cut">{oneLine(name)}</b>
              <span class={problem ? "note amber toned" : "note"}>
                <Message
                  text={oneLine(
                    problem ?? `${kind} · ${target} · ${details ? "with" : "without"} commands and replies`,
                  )}
                />
              </span>
              <span class="buttons">
                <button
                  type="button"
                  class="small"
                  aria-label={`Test: ${name}`}
                  onClick={() =>
                    attempt(async () => tell((await testChannel(name)) ?? "The test has been sent.")).then(refresh)
                  }
                >
                  Test
                </button>
                <Remove
                  label="Remove"
                  what={name}
                  onConfirm={() => attempt(() => call("/channels/remove", { name })).then(refresh)}
                />
              </span>
            </li>
          ))}
        </ul>
      )}
    </Fetched>
  );
}

export function Devices(): JSX.Element {
  const { attempt, now } = usePage();
  return (
    <Fetched<{ devices: Device[] }> route="/devices">
      {({ devices }, refresh) => {
        const phones = devices.filter(({ local }) => !local);
        return (
          <ul class="rows">
            {phones.length === 0 && <li class="row note">No phone is paired yet.</li>}
            {phones.map(({ id, name, scope, lastSeenAt }) => (
              <li class="row with-button" key={id}>
                <b class="cut">{oneLine(name)}</b>
                <span class="note">
                  {scope === "control" ? "May answer" : "May only look"} · seen{" "}
                  {shortDuration(now - Date.parse(lastSeenAt))} ago
                </span>
                <Remove
                  label="Revoke"
                  what={oneLine(name)}
                  onConfirm={() => attempt(() => call("/devices/revoke", { device: id })).then(refresh)}
                />
              </li>
            ))}
          </ul>
        );
      }}
    </Fetched>
  );
}
