import { type Dataset, type Slot, useDatasets } from "../api/client";
import { Dialog } from "../components/Dialog";
import { fingerprint } from "../components/namesakes";
import { when } from "../format";
import { summaryOf } from "./AsRead";

const identity = ({ name, sha256, options }: Dataset) => JSON.stringify([name, sha256, options]);

export function Earlier({ slot, pick }: { slot: Slot; pick: (dataset: Dataset) => void }) {
  const suitable = useDatasets().data?.filter(({ kind }) => kind === slot.kind) ?? [];
  const distinct = [...new Map(suitable.map((item) => [identity(item), item])).values()];
  return (
    distinct.length > 0 && (
      <Dialog button="Use an earlier upload" title={slot.label}>
        {() => (
          <ul className="choices">
            {distinct.map((item) => (
              <li key={item.id}>
                <button type="button" className="bare link" onClick={() => pick(item)}>
                  {item.name}
                </button>{" "}
                <small>
                  {summaryOf(item).text} · {fingerprint(item)} · {when(item.created_at)}
                </small>
              </li>
            ))}
          </ul>
        )}
      </Dialog>
    )
  );
}
