// What clouds and gateways add to a model's name without making it another model.
import { AGENTS } from "../agents";
import type { ModelFamily } from "../agents/history-source";
import { FAST_MODE } from "../core/model/usage";

const BEDROCK =
  /^(?:([a-z-]+)\.)?(?:anthropic|openai|amazon|meta|mistral|deepseek|qwen|moonshotai|minimax|zai|google)\./;
const RELEASE = /(\[1m\]|-v\d:\d|-1:0|[-@]\d{8}|-\d{4}-\d\d-\d\d|[-@]latest|@default)+$/;
const FAMILIES = AGENTS.flatMap(({ history }) => history?.family ?? []);

/** Returns a model's name without a gateway's route or an ARN's account. */
export function lastPart(model: string): string {
  return model.toLowerCase().trim().replace(/^.*\//, "");
}

/** Bedrock charges more for a model that is kept to one region. Returns null for a name that is not Bedrock's. */
export function bedrockScope(model: string): "global" | "regional" | null {
  const found = BEDROCK.exec(lastPart(model));
  return found && (found[1] === "global" ? "global" : "regional");
}

/** Returns the one spelling that all the names of a model share. */
export function plainName(model: string): string {
  const name = lastPart(model).replace(BEDROCK, "").replace(RELEASE, "").replaceAll(".", "-");
  return (familyOf(name)?.plain(name) ?? name).replace(/-0$/, "");
}

export function familyOf(plain: string): ModelFamily | undefined {
  return FAMILIES.find(({ prefix }) => plain.startsWith(prefix));
}

/** Gateways offer fast mode as a model of its own. Returns the model behind such a name, or null for any other name. */
export function behindFastName(model: string): string | null {
  const usual = model.replace(/-fast(?=(-\d{8})?$)/i, "");
  const plain = plainName(usual);
  return usual !== model && familyOf(plain)?.factor?.(plain, FAST_MODE) ? usual : null;
}
