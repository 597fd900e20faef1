import { type ReactNode, useState } from "react";
import type { Schemas } from "../api/client";
import { cell, words } from "../format";
import { Card } from "./basics";
import { isAccession, UniProt } from "./UniProt";

/** A long name breaks across lines, so that it does not push other columns out of sight. */
export const wrapping = (value: unknown) =>
  typeof value === "string" && value.length > 14 ? "long" : undefined;

export function Table(props: { label: string; columns: string[]; rows: ReactNode[][] }) {
  return (
    <div className="scroll" tabIndex={0} role="region" aria-label={`${props.label} table`}>
      <table>
        <thead>
          <tr>
            {props.columns.map((column, at) => (
              <th key={at}>{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {props.rows.map((row, line) => (
            <tr key={line}>
              {row.map((value, at) => (
                <td key={at} className={wrapping(value)}>
                  {value}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** `total` is left out where only the rows on this page are known. */
export function Pager(props: {
  page: number;
  size: number;
  shown: number;
  total?: number;
  turn: (page: number) => void;
}) {
  const { page, size, shown, total, turn } = props;
  const more = total === undefined ? shown === size : (page + 1) * size < total;
  if (!page && !more) return null;
  return (
    <div className="row pager">
      <span className="muted">
        {(page * size + 1).toLocaleString()} to {(page * size + shown).toLocaleString()}
        {total !== undefined && ` of ${total.toLocaleString()}`}
      </span>
      <button disabled={!page} onClick={() => turn(page - 1)}>
        Previous
      </button>
      <button disabled={!more} onClick={() => turn(page + 1)}>
        Next
      </button>
    </div>
  );
}

export function Listing({ listing, size = 12 }: { listing: Schemas["Listing"]; size?: number }) {
  const [wanted, turn] = useState(0);
  if (!listing.rows.length) return null;
  const page = Math.min(wanted, Math.ceil(listing.rows.length / size) - 1);
  const rows = listing.rows.slice(page * size, (page + 1) * size);
  return (
    <Card title={listing.title}>
      {listing.caption && <p className="muted">{listing.caption}</p>}
      <Table
        label={listing.title}
        columns={listing.columns.map(words)}
        rows={rows.map((row) =>
          row.map((value, at) =>
            isAccession(value) ? (
              <UniProt key={at} name={value}>
                {value}
              </UniProt>
            ) : (
              cell(value)
            ),
          ),
        )}
      />
      <Pager page={page} size={size} shown={rows.length} total={listing.rows.length} turn={turn} />
    </Card>
  );
}
