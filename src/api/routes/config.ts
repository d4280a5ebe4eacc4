import { Hono } from "hono";
import * as v from "valibot";
import type { ConfigReply } from "../../core/model/desk";
import { setConfig, unsetConfig } from "../../system/config-edit";
import { keyPathOf } from "../../system/config-keys";
import { Failure } from "../../system/errors";
import { soundNames } from "../../system/sounds";
import { bodyOf } from "../input";
import type { Services } from "../services";

const Change = v.object({
  key: v.string("must be the name of a setting"),
  value: v.optional(v.unknown()),
  unset: v.optional(v.boolean("must be true or false"), false),
});

export function configRoutes({ config, paths }: Services): Hono {
  async function reply(): Promise<ConfigReply> {
    await config.reload();
    return { path: paths.config, config: { ...config.current }, problems: config.problems, sounds: soundNames() };
  }

  return new Hono()
    .get("/config", async (context) => context.json(await reply()))
    .post("/config", async (context) => {
      const { key, value, unset } = await bodyOf(context, Change);
      if (unset === (value !== undefined)) throw new Failure("bad_request", 'Give either "value" or "unset": true.');
      // A privacy prompt in front of the file is met here, off this thread, and not by the edit.
      await config.reload();
      await (unset ? unsetConfig(paths, key) : setConfig(paths, keyPathOf(key), [value]));
      return context.json(await reply());
    });
}
