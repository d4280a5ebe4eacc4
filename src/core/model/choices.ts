import type { Question } from "./answer";

/**
 * Turns what the user typed into answers. Each of `choices` is for one question, and is an option's label, an option's
 * number, the user's own words, or several of those with commas between.
 */
export function choicesFor(questions: Question[], choices: string[]): string[][] {
  const [only] = questions;
  if (only?.multiple && questions.length === 1) return [choices.flatMap((choice) => chosen(only, choice))];
  return choices.map((choice, index) => (questions[index] ? chosen(questions[index], choice) : [choice]));
}

function chosen({ options, multiple }: Question, choice: string): string[] {
  const labelOf = (word: string): string | undefined => {
    const byLabel = options.find(({ label }) => label.toLowerCase() === word.toLowerCase());
    const byNumber = /^\d+$/.test(word) ? options[Number(word) - 1] : undefined;
    return (byLabel ?? byNumber)?.label;
  };
  const whole = labelOf(choice.trim());
  if (whole) return [whole];
  const parts = multiple ? choice.split(",") : [];
  const ticked = parts.flatMap((part) => labelOf(part.trim()) ?? []);
  if (ticked.length === 0) return [choice];
  const rest = parts.filter((part) => part.trim() && !labelOf(part.trim()));
  const ownWords = rest.join(",").trim();
  return ownWords ? [...ticked, labelOf(ownWords) ?? ownWords] : ticked;
}
