import type { Cell, Dataset } from "../api/client";
import { Table } from "../components/Table";
import { Verdicts } from "../components/Verdicts";
import { cell } from "../format";

interface Summary {
  text: string;
  notes: string[];
  /** Those of the notes that could change an answer. */
  cautions?: string[];
  suggests_direction?: boolean;
  preview: { columns: string[]; rows: Cell[][] };
}

export const summaryOf = (dataset: Dataset) => dataset.summary as unknown as Summary;

export function AsRead({ dataset, label }: { dataset: Dataset; label: string }) {
  const { text, notes, preview, cautions = [] } = summaryOf(dataset);
  return (
    <div className="as-read">
      <p role="status">
        <strong>{dataset.name}</strong>: {text}
      </p>
      <Table
        label={`First rows of ${label}`}
        columns={preview.columns}
        rows={preview.rows.slice(0, 4).map((row) => row.map(cell))}
      />
      <small>{notes.filter((note) => !cautions.includes(note)).join(" ")}</small>
      <Verdicts verdicts={cautions.map((text) => ({ level: "caution", text }))} />
    </div>
  );
}
