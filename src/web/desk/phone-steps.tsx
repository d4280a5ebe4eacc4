// What follows the choice of a way: its code, the taps on the phone, and the test.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { ChannelInfo } from "../../core/model/channels";
import type { Device, PairingLink, Subscription } from "../../core/model/pairing";
import { oneLine } from "../../core/text";
import { call } from "../api";
import { Code } from "../content/code";
import { Message } from "../content/text";
import { usePage } from "../context";
import { usePolled } from "../ui/polled";
import { clockTime } from "../ui/times";
import { QrCode } from "./qr-code";

const POLL_MS = 1_000;
const TEST_MS = 45_000;

function Steps({ of }: { of: (string | null | undefined | false)[] }): JSX.Element {
  return (
    <ol class="steps">
      {of.map(
        (step) =>
          step && (
            <li>
              <Message text={step} />
            </li>
          ),
      )}
    </ol>
  );
}

export async function testChannel(name: string): Promise<string | null> {
  const { results } = await call<{ results: { problem: string | null }[] }>("/channels/test", { name }, TEST_MS);
  return results[0]?.problem ?? null;
}

export function Subscribing({
  subscription: { channel, steps, url, qr },
}: {
  subscription: Subscription;
}): JSX.Element {
  const { reply } = usePolled<{ channels: ChannelInfo[] }>("/channels", POLL_MS);
  // On an iPhone, ntfy's topic has to be typed, so it is set apart from the words around it.
  const topic = /^ntfy:.*\/([\w-]+)/.exec(url)?.[1];
  const awaited = reply?.channels.find(({ name }) => name === channel)?.problem;
  return (
    <>
      <QrCode rows={qr} />
      <Steps of={steps.map((step) => (topic ? step.replace(topic, `\`${topic}\``) : step))} />
      {awaited && (
        <p class="note" role="status">
          <Message text={oneLine(awaited)} />
        </p>
      )}
      <Test
        send={() => testChannel(channel)}
        advice="Check that the app may send notifications, and that you have done each step above."
      />
      <Code text={url} label="Link" wraps />
    </>
  );
}

/** The first phone that is paired, or scans again, after the link was made. */
function usePairedPhone(): Device | undefined {
  const { reply } = usePolled<{ devices: Device[] }>("/devices", POLL_MS);
  const before = useRef<Device[] | undefined>(undefined);
  before.current ??= reply?.devices;
  const isNew = ({ id, pairedAt }: Device): boolean =>
    !before.current?.some((known) => known.id === id && known.pairedAt === pairedAt);
  return reply?.devices.find((device) => !device.local && isNew(device));
}

export function Invitation({ link, onRenew }: { link: PairingLink; onRenew(): void }): JSX.Element {
  const { url, qr, shortCode, fingerprint, expiresAt, firewall, route, loopback, problem } = link;
  const { now } = usePage();
  const phone = usePairedPhone();
  if (phone) return <Paired device={phone} />;
  if (now > Date.parse(expiresAt)) {
    return (
      <button type="button" class="primary" onClick={onRenew}>
        The code has expired. Make a new one
      </button>
    );
  }
  const warnings = [
    problem,
    firewall,
    route === "loopback" && "This computer is on no local network, so no phone can reach it.",
  ];
  return (
    <>
      {warnings.map(
        (text) =>
          text && (
            <p class="amber toned">
              <Message text={text} />
            </p>
          ),
      )}
      {qr && <QrCode rows={qr} />}
      <Steps
        of={[
          route === "url" && `Have the tunnel forward to \`${loopback}\`, without checking its certificate.`,
          `Scan this with the phone's camera. It works once, until ${clockTime(expiresAt)}. Whoever uses it can approve your sessions' commands.`,
          fingerprint &&
            "Safari says “This Connection Is Not Private”, because this computer made its own certificate. Tap Show Details, then “visit this website”, then Visit Website. In Chrome, tap Advanced, then Proceed.",
        ]}
      />
      {shortCode && (
        <p class="note">
          In an app on the Home Screen, type this instead: <code class="short-code">{shortCode}</code>
        </p>
      )}
      <Code text={url} label="Link" wraps />
      {fingerprint && <Code text={fingerprint.replaceAll(":", " ")} label="The certificate's SHA-256" wraps />}
    </>
  );
}

function Paired({ device: { id, name } }: { device: Device }): JSX.Element {
  const send = async (): Promise<string | null> =>
    (await call<{ problem: string | null }>("/devices/test", { device: id }, TEST_MS)).problem;
  return (
    <>
      <p class="lead green toned">{oneLine(name)} is paired.</p>
      <Test send={send} advice="Keep Beckon's page open on the phone, and try again." startsAtOnce />
      <p class="note">
        To be alerted while the page is closed, choose ntfy or Telegram here. With a trusted address, Alerts on the
        phone has push too.
      </p>
    </>
  );
}

interface TestProps {
  /** Resolves to why the test could not be delivered, or null. */
  send(): Promise<string | null>;
  advice: string;
  startsAtOnce?: boolean;
}

/** Only the user can know that an alert has reached their hand, so the last word is theirs. */
function Test({ send, advice, startsAtOnce }: TestProps): JSX.Element {
  const [stage, setStage] = useState<"unsent" | "sending" | "sent" | "arrived">("unsent");
  const [problem, setProblem] = useState<string | null>(null);
  const element = useRef<HTMLDivElement>(null);
  function settle(failure: string | null): void {
    setProblem(failure);
    setStage(failure ? "unsent" : "sent");
  }
  async function run(): Promise<void> {
    setStage("sending");
    settle(await send().catch((error: Error) => error.message));
  }
  useEffect(() => void (startsAtOnce && run()), []);
  useEffect(() => void (stage === "sent" && element.current?.scrollIntoView({ block: "nearest" })), [stage]);

  return (
    <div ref={element} class="fields" aria-live="polite">
      {problem && (
        <p class="red toned">
          <Message text={oneLine(problem)} />
        </p>
      )}
      {stage === "arrived" && <p class="green toned">Your phone is set up.</p>}
      {stage === "sent" && (
        <>
          <p>A test alert has been sent. Did it arrive?</p>
          <div class="field-grid">
            <button type="button" onClick={() => settle(advice)}>
              No
            </button>
            <button type="button" class="primary" onClick={() => setStage("arrived")}>
              Yes, it arrived
            </button>
          </div>
        </>
      )}
      {(stage === "unsent" || stage === "sending") && (
        <button type="button" class="primary" disabled={stage === "sending"} onClick={run}>
          {stage === "sending" ? "Sending…" : "Send a test alert"}
        </button>
      )}
    </div>
  );
}
