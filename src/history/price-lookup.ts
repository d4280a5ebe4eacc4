import type { MatchLogic, ModelInfo, Provider } from "@pydantic/genai-prices";
import { bedrockScope, lastPart, plainName } from "./model-names";

function matches(logic: MatchLogic, name: string): boolean {
  if ("or" in logic) return logic.or.some((part) => matches(part, name));
  if ("and" in logic) return logic.and.every((part) => matches(part, name));
  if ("equals" in logic) return name === logic.equals.toLowerCase();
  if ("starts_with" in logic) return name.startsWith(logic.starts_with.toLowerCase());
  if ("ends_with" in logic) return name.endsWith(logic.ends_with.toLowerCase());
  return "contains" in logic ? name.includes(logic.contains.toLowerCase()) : new RegExp(logic.regex).test(name);
}

function namesIn(logic: MatchLogic): string[] {
  if ("or" in logic) return logic.or.flatMap(namesIn);
  if ("and" in logic) return logic.and.flatMap(namesIn);
  if ("equals" in logic) return [logic.equals];
  return "starts_with" in logic ? [logic.starts_with] : [];
}

const namesOf = ({ id, match }: ModelInfo): string[] => [id, ...namesIn(match)].map((name) => name.toLowerCase());

/** The list's own matching goes by prefix, so a new variant would take an old model's price. Here whole names decide. */
function among(models: ModelInfo[], model: string): ModelInfo | undefined {
  const exact = lastPart(model);
  const plain = plainName(model);
  const named = models.filter((entry) => namesOf(entry).some((name) => plainName(name) === plain));
  // A dated release can have a price of its own.
  const listsExactName = (entry: ModelInfo): boolean => namesOf(entry).includes(exact);
  const matching = (name: string): ModelInfo | undefined => named.find(({ match }) => matches(match, name));
  return named.find(listsExactName) ?? matching(exact) ?? matching(plain) ?? named[0];
}

/** A model's entry: Bedrock's for one of its ids, else its maker's, else OpenRouter's for exactly that name. */
export function entryFor(providers: Provider[], model: string): ModelInfo | undefined {
  const modelsOf = (provider: string): ModelInfo[] => providers.find(({ id }) => id === provider)?.models ?? [];
  const whole = model.toLowerCase().trim();
  const scope = bedrockScope(model);
  if (scope) {
    const inScope = modelsOf("aws").filter(({ id }) => id.startsWith("global.") === (scope === "global"));
    const found = among(inScope, model);
    // Only the global route costs what the maker asks.
    if (found || scope === "regional") return found;
  }
  const spellings = [whole, lastPart(model), plainName(model)];
  for (const { model_match: makes, models } of providers) {
    const found = makes && spellings.some((name) => matches(makes, name)) && among(models, model);
    if (found) return found;
  }
  const routed = whole.replace(/^openrouter\//, "");
  return routed.includes("/") ? modelsOf("openrouter").find((entry) => namesOf(entry).includes(routed)) : undefined;
}
