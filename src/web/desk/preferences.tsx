// The settings that live in config.jsonc. Each control saves its own key when it changes, and the daemon checks the value.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ConfigReply } from "../../core/model/desk";
import type { WaitState } from "../../core/model/session";
import { STATE_LABELS } from "../alerts";
import { call } from "../api";
import { Message } from "../content/text";
import { usePage } from "../context";

const HOTKEYS = { panel: "Open the panel", next: "Go to the next session that waits", menu: "Open the menu" };
const USUAL_QUIET_HOURS = { from: "22:00", to: "07:00" };

interface Setting<Value> {
  value: Value;
  /** Why the last value was refused. */
  problem: string | null;
  set(value: unknown): void;
}

type SettingOf = <Value>(key: string) => Setting<Value>;

export function Preferences({ reply: first, isMac }: { reply: ConfigReply; isMac: boolean }): JSX.Element {
  const { online } = usePage();
  const [saved, setSaved] = useState<{ after: ConfigReply; reply: ConfigReply } | null>(null);
  const [refusal, setRefusal] = useState<{ key: string; message: string } | null>(null);
  const reply = saved?.after === first ? saved.reply : first;
  const setting: SettingOf = <Value,>(key: string) => ({
    value: key.split(".").reduce<unknown>((section, name) => Object(section)[name], reply.config) as Value,
    problem: refusal?.key === key ? refusal.message : null,
    async set(value: unknown) {
      try {
        setSaved({ after: first, reply: await call<ConfigReply>("/config", { key, value }) });
        setRefusal(null);
      } catch (error) {
        setRefusal({ key, message: (error as Error).message });
      }
    },
  });

  return (
    <fieldset disabled={!online}>
      {reply.problems.length > 0 && (
        <div class="warning" role="note">
          <b>The settings file has mistakes</b>
          {reply.problems.map((problem) => (
            <p>{problem}</p>
          ))}
        </div>
      )}
      <h3>Alert me when</h3>
      <div class="box preferences">
        {(Object.keys(STATE_LABELS) as WaitState[]).map((state) => (
          <div class="line" key={state}>
            <Switch label={STATE_LABELS[state]} setting={setting(`alerts.${state}.enabled`)} />
            <Sound
              label={`Sound: ${STATE_LABELS[state]}`}
              names={reply.sounds}
              setting={setting(`alerts.${state}.sound`)}
            />
          </div>
        ))}
        <QuietHours setting={setting("alerts.quietHours")} />
      </div>
      <h3>This computer</h3>
      <div class="box preferences">
        <Switch label="Stay awake while an agent works" setting={setting("keepAwake")} />
        {isMac && <Switch label="A click on the pill opens the panel, and not the menu" setting={setting("panel")} />}
        {isMac && <p class="note">Hotkeys, such as ctrl+alt+j, work in every app.</p>}
        {isMac &&
          Object.entries(HOTKEYS).map(([name, label]) => (
            <Hotkey key={name} label={label} setting={setting(`hotkeys.${name}`)} />
          ))}
      </div>
      <p class="note aside">
        <Message text={`These and all other settings are in \`${reply.path}\`, which \`beckon config\` edits too.`} />
      </p>
    </fieldset>
  );
}

function Refusal({ setting: { problem } }: { setting: Setting<unknown> }): JSX.Element | null {
  if (!problem) return null;
  return (
    <p class="note red toned refusal" role="alert">
      <Message text={problem} />
    </p>
  );
}

function Switch({ label, setting }: { label: string; setting: Setting<boolean> }): JSX.Element {
  return (
    <>
      <label class="option bare">
        <input type="checkbox" checked={setting.value} onChange={() => setting.set(!setting.value)} />
        {label}
      </label>
      <Refusal setting={setting} />
    </>
  );
}

function Sound({
  label,
  names,
  setting,
}: {
  label: string;
  names: string[];
  setting: Setting<boolean | string>;
}): JSX.Element {
  const own = typeof setting.value === "string" ? [setting.value] : [];
  const choices = [false, true, ...new Set([...names, ...own])];
  return (
    <>
      <select
        aria-label={label}
        value={String(setting.value)}
        onChange={({ currentTarget }) => setting.set(choices[currentTarget.selectedIndex])}
      >
        {choices.map((choice) => (
          <option value={String(choice)}>{typeof choice === "string" ? choice : choice ? "Sound" : "Silent"}</option>
        ))}
      </select>
      <Refusal setting={setting} />
    </>
  );
}

function QuietHours({ setting }: { setting: Setting<{ from: string; to: string } | null> }): JSX.Element {
  const { value, set } = setting;
  return (
    <div class="line">
      <label class="option bare">
        <input type="checkbox" checked={value !== null} onChange={() => set(value ? null : USUAL_QUIET_HOURS)} />
        Quiet hours
      </label>
      {value &&
        (["from", "to"] as const).map((end) => (
          <label class="line note" key={end}>
            {end}
            <input
              type="text"
              class="time-field"
              defaultValue={value[end]}
              onChange={({ currentTarget }) => set({ ...value, [end]: currentTarget.value })}
            />
          </label>
        ))}
      <Refusal setting={setting} />
    </div>
  );
}

/** It is typed as text, since macOS would run a hotkey that is in use rather than let it be recorded. */
function Hotkey({ label, setting }: { label: string; setting: Setting<string | null> }): JSX.Element {
  return (
    <div class="line">
      <label class="line hotkey">
        <span>{label}</span>
        <input
          type="text"
          placeholder="None"
          autocapitalize="off"
          spellcheck={false}
          defaultValue={setting.value ?? ""}
          onChange={({ currentTarget }) => setting.set(currentTarget.value.trim() || null)}
        />
      </label>
      <Refusal setting={setting} />
    </div>
  );
}
