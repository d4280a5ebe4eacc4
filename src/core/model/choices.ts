import type { Question } from "./answer";

/** One argument for each question: a label, its number, the user's own words, or several of those with commas. */
export function choicesFor(questions: Question[], choices: string[]): string[][] {
  const [only] = questions;
  if (only?.multiple && questions.length === 1) return [choices.flatMap((choice) => chosen(only, choice))];
  return choices.map((choice, index) => (questions[index] ? chosen(questions[index], choice) : [choice]));
}

function chosen({ options, multiple }: Question, choice: string): string[] {
  const labelOf = (word: string): string | undefined =>
    (
      options.find(({ label }) => label.toLowerCase() === word.toLowerCase()) ??
      (/^\d+$/.test(word) ? options[Number(word) - 1] : undefined)
    )?.label;
  const whole = labelOf(choice.trim());
  if (whole) return [whole];
  const parts = multiple ? choice.split(",") : [];
  const ticked = parts.flatMap((part) => labelOf(part.trim()) ?? []);
  if (ticked.length === 0) return [choice];
  const rest = parts.filter((part) => part.trim() && !labelOf(part.trim()));
  const own = rest.join(",").trim();
  return own ? [...ticked, labelOf(own) ?? own] : ticked;
}
