import { Hono } from "hono";
import * as v from "valibot";
import type { Welcome } from "../../core/model/desk";
import type { NotifierChoice } from "../../core/model/desktop";
import { PLATFORM } from "../../system/platform";
import { findProgram } from "../../system/run";
import { bodyOf } from "../input";
import type { Services } from "../services";

const Progress = v.object({ done: v.boolean("must be true or false") });

/** The chain learns that notify-send is missing only by trying it, and the first run has to say so before that. */
function ifInstalled(choice: NotifierChoice): NotifierChoice {
  const { notifier, passedOver } = choice;
  if (notifier !== "notify-send" || findProgram(notifier)) return choice;
  const reason = "It is not installed. Install libnotify (libnotify-bin on Debian).";
  return { notifier: null, passedOver: [...passedOver, { notifier, reason }] };
}

export function welcomeRoutes({ welcome, practice, presence, notifiers }: Services): Hono {
  async function reply(): Promise<Welcome> {
    const notifications = ifInstalled(await notifiers.choice());
    return {
      done: welcome.isDone(),
      platform: PLATFORM === "darwin" ? "darwin" : "linux",
      permission: presence.current()?.notifications ?? null,
      notifications,
      practice: practice.current(),
    };
  }

  return new Hono()
    .get("/welcome", async (context) => context.json(await reply()))
    .post("/welcome", async (context) => {
      welcome.setDone((await bodyOf(context, Progress)).done);
      return context.json(await reply());
    })
    .post("/practice", async (context) => {
      practice.start();
      return context.json(await reply());
    });
}
