import { type Analysis, useAnalyses } from "./api/client";
import { words } from "./format";

function labelsOf(analyses: Analysis[]) {
  const slots = analyses.flatMap((analysis) => analysis.slots);
  const fields = [
    ...analyses.flatMap((analysis) => analysis.params),
    ...analyses.flatMap((analysis) => analysis.generators.flatMap(({ settings }) => settings)),
    ...slots.flatMap((slot) => slot.options),
  ];
  return new Map([
    ...slots.map(({ name, label }) => [name, label] as const),
    ...fields.map(({ name }) => [name, words(name)] as const),
  ]);
}

const MENTION =
  /(?<=^Cannot use )'(\w+)'|(?<![\w'-])--([a-z][a-z-]*)|(?<![\w./'-])([a-z]+(?:_[a-z]+)+)(?![\w'/-]|\.\w)/g;

/** The engine speaks of `--species-table` and `known_strength`; a page names its own fields. */
export function useFieldNames() {
  const analyses = useAnalyses().data ?? [];
  return (text: string) => {
    if (!/--|_|^Cannot use/.test(text)) return text;
    const labels = labelsOf(analyses);
    const named = (name = "") => labels.get(name.replaceAll("-", "_"));
    return text.replace(MENTION, (whole, quoted, flag, bare) => {
      const label = named(quoted ?? flag ?? bare);
      return label ? `“${label}”` : whole;
    });
  };
}
