import { type Dispatch, type SetStateAction, useState } from "react";
import { type Analysis, type ApiError, type Slot, useAction } from "../api/client";
import { Busy, Problem } from "../components/basics";
import { Verdicts } from "../components/Verdicts";
import { blames } from "./Fields";
import { type Chosen, FileSlot, firstReading } from "./FileSlot";
import { useFits } from "./fits";

export type Files = Record<string, Chosen | undefined>;

export const idsOf = (files: Files) =>
  Object.fromEntries(
    Object.entries(files).flatMap(([slot, chosen]) =>
      chosen ? [[slot, typeof chosen === "string" ? chosen : chosen.id]] : [],
    ),
  );

/** A file for each network is one topic. */
const topic = ({ label }: Slot) =>
  label.toLowerCase().replace(/ of the (first|second).*|^(first|second) network's /, "");

/** The truth comes last. Where files come one for each network, known pairs fill the first row. */
function inRows(slots: Slot[]) {
  const first = slots.some(({ name }) => name.endsWith("_a")) ? ["similarity", "known"] : [];
  const place = ({ name }: Slot) => Number(name === "truth") - Number(first.includes(name));
  return slots.toSorted((x, y) => place(x) - place(y));
}

const PARTLY_DIRECTED =
  "Direction counts only between two networks that both have it. Tick “Directed” for each, or for none.";

interface Props {
  analysis: Analysis;
  files: Files;
  setFiles: Dispatch<SetStateAction<Files>>;
  error: ApiError | null;
  /** Whether to show the optional files from the start. */
  unfolded?: boolean;
}

export function Inputs({ analysis, files, setFiles, error, unfolded }: Props) {
  const [swaps, setSwaps] = useState(0);
  const choose = (slot: Slot, chosen?: Chosen) =>
    setFiles((now) => ({ ...now, [slot.name]: chosen }));
  const required = analysis.slots.filter((slot) => slot.required);
  const optional = inRows(analysis.slots.filter((slot) => !slot.required && !slot.extra));
  const extras = analysis.slots.filter((slot) => slot.extra);
  const [added, setAdded] = useState(0);
  const shown = Math.max(added, extras.findLastIndex((slot) => files[slot.name]) + 1);
  const spread = useAction(async ({ taken, extra }: { taken: Slot; extra: File[] }) => {
    const free = [...required, ...extras].filter((slot) => slot !== taken && !files[slot.name]);
    for (const [at, file] of extra.entries()) {
      const slot = free[at];
      if (!slot) throw new Error(`${file.name} was not used. Drop it on the box where it belongs.`);
      choose(slot, await firstReading(file, slot));
    }
  });
  const stored = Object.entries(files).filter(([, file]) => typeof file === "object");
  const fits = useFits(analysis, idsOf(Object.fromEntries(stored)));
  const boxes = (slots: Slot[]) => (
    <div className={slots === optional ? "grid optional" : "grid"}>
      {slots.map((slot) => (
        <FileSlot
          key={`${slot.name} ${swaps}`}
          slot={slot}
          chosen={files[slot.name]}
          choose={(chosen) => choose(slot, chosen)}
          overflow={(extra) => spread.mutate({ taken: slot, extra })}
          error={error}
          fit={fits[slot.name]}
        />
      ))}
    </div>
  );
  const [first, second] = required;
  const swappable = first && second && first.kind === second.kind && required.length + shown === 2;
  const swap = swappable && files[first.name] && files[second.name] && (
    <button
      type="button"
      className="quiet"
      onClick={() => {
        // Each network takes its own files along: sequences_a goes with a.
        const ends = new RegExp(`(?<=^|_)(${first.name}|${second.name})$`);
        const other = (end: string) => (end === first.name ? second.name : first.name);
        setFiles((now) =>
          Object.fromEntries(
            Object.entries(now).map(([slot, file]) => [slot.replace(ends, other), file]),
          ),
        );
        setSwaps(swaps + 1);
      }}
    >
      ⇄ Swap these two
    </button>
  );
  const directions = [...required, ...extras].flatMap(({ name, kind }) => {
    const file = files[name];
    return kind === "graph" && typeof file === "object" ? [file.options.directed === true] : [];
  });
  const used = optional.some((slot) => files[slot.name]) || blames(error, optional);
  return (
    <>
      {boxes([...required, ...extras.slice(0, shown)])}
      {analysis.explorable && new Set(directions).size > 1 && (
        <Verdicts verdicts={[{ level: "caution", text: PARTLY_DIRECTED }]} />
      )}
      <div className="row">
        {shown < extras.length && (
          <button type="button" onClick={() => setAdded(shown + 1)}>
            + Add another
          </button>
        )}
        {swap}
      </div>
      {spread.isPending && <Busy>Reading…</Busy>}
      <Problem error={spread.error} />
      {optional.length > 0 && (
        <details open={unfolded || used || undefined}>
          <summary>Optional files: {[...new Set(optional.map(topic))].join(", ")}</summary>
          {boxes(optional)}
        </details>
      )}
    </>
  );
}
