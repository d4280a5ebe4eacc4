import type { Session } from "../../core/model/session";
import { Client } from "../client";
import { parseDuration } from "../duration";
import { type JsonOption, printJson } from "../output";

interface Options extends JsonOption {
  agent: string;
  session: string;
  state: string;
  message?: string;
  title?: string;
  pid?: string;
  expires?: string;
}

export async function run({ json, pid, expires, ...fields }: Options): Promise<void> {
  const body = { ...fields, cwd: process.cwd(), pid: pid && Number(pid), expires: expires && parseDuration(expires) };
  const reply = await new Client().post<{ session: Session }>("/notify", body);
  if (json) printJson(reply);
}
