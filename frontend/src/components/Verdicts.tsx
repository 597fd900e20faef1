import type { Schemas } from "../api/client";
import { useFieldNames } from "../fieldNames";

const MARKS = { good: "✓", caution: "!", bad: "✕" };

export function Verdicts({ verdicts }: { verdicts: Schemas["Verdict"][] }) {
  const named = useFieldNames();
  if (!verdicts.length) return null;
  return (
    <ul className="verdicts">
      {verdicts.map(({ level, text }, at) => (
        <li key={at}>
          <b className={level} role="img" aria-label={level}>
            {MARKS[level]}
          </b>
          {named(text)}
        </li>
      ))}
    </ul>
  );
}
