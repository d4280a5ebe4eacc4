import * as v from "valibot";
import type { Question } from "../../core/model/answer";
import { parseRecord } from "../shared/facts";
import { Flag, fieldsOf, Text } from "../shared/schemas";

const Option = v.object({ label: v.string(), description: Text });
export const Questions = v.array(
  v.object({ question: v.string(), header: Text, multiSelect: Flag, options: v.array(Option) }),
);

export function questionsOf(input: unknown): Question[] {
  return (parseRecord(Questions, fieldsOf(input).questions) ?? []).map(
    ({ question, header, multiSelect, options }) => ({
      text: question,
      header: header ?? null,
      multiple: multiSelect ?? false,
      options: options.map(({ label, description = "" }) => ({ label, description })),
    }),
  );
}
