import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { api, data, useAction } from "../api/client";
import { Card, Empty, Loaded, Problem } from "../components/basics";
import { Pager } from "../components/Table";
import { words } from "../format";
import { useSettled, useUrlState } from "../hooks";
import { Cells, ownCells } from "./Cells";

const SIZE = 16;
const LARGEST_REQUEST = 1000;

export type Pins = Map<string, string>;

interface Props {
  id: string;
  link?: string;
  confidence: number;
  headings: Record<string, string>;
  pins?: Pins;
  setPins: (pins: Pins) => void;
  select: (row: string, page: number) => void;
  open: (module: string, row: string) => void;
}

export function Rows({ id, link, confidence, headings, pins, setPins, select, open }: Props) {
  const [url, update] = useUrlState();
  const search = useSettled(url.get("search") ?? "");
  const order = url.get("order") ?? "";
  const fetchRows = (part: { limit: number; offset?: number; around?: string }) => {
    const query = { link, confidence, search, order, ...part };
    return data(api.GET("/api/v1/jobs/{id}/rows", { params: { path: { id }, query } }));
  };
  // Without a page in the address, the table opens where the chosen row is.
  const wanted = Math.floor(Number(url.get("page")));
  const start =
    wanted > 0 ? { offset: (wanted - 1) * SIZE } : { around: url.get("row") ?? undefined };
  const rows = useQuery({
    queryKey: ["rows", id, confidence, search, order, start],
    queryFn: () => fetchRows({ limit: SIZE, ...start }),
    placeholderData: keepPreviousData,
  });
  const pinAll = useAction(async (count: number) => {
    const next = new Map(pins);
    for (let offset = 0; offset < count; offset += LARGEST_REQUEST) {
      const { rows } = await fetchRows({ limit: LARGEST_REQUEST, offset });
      for (const [a, b] of rows) next.set(String(a), String(b));
    }
    setPins(next);
  });
  const toggle = (a: string, b: string) => {
    const next = new Map(pins);
    if (!next.delete(a)) next.set(a, b);
    setPins(next);
  };
  return (
    <Card
      title="Table"
      actions={
        (rows.data?.total ?? 0) > 1 && (
          <input
            type="search"
            aria-label="Search the table"
            placeholder="Search names"
            value={url.get("search") ?? ""}
            onChange={({ target }) => update({ search: target.value, page: 1 })}
          />
        )
      }
    >
      <Loaded query={rows}>
        {({ columns, rows, offset, matching, total }) => (
          <>
            {columns.includes("confidence") && <Threshold matching={matching} total={total} />}
            <div className="scroll" tabIndex={0} role="region" aria-label="Result table">
              <table>
                <thead>
                  <tr>
                    {pins && <th>Pin</th>}
                    {ownCells(columns).map((column) => (
                      <Heading
                        key={column}
                        column={column}
                        text={headings[column] ?? words(column)}
                      />
                    ))}
                  </tr>
                </thead>
                <tbody>
                  {rows.map((row, line) => (
                    <tr key={line} aria-current={row[0] === url.get("row") || undefined}>
                      {pins && (
                        <td>
                          <input
                            type="checkbox"
                            aria-label={`Pin ${row[0]}`}
                            checked={pins.has(String(row[0]))}
                            onChange={() => toggle(String(row[0]), String(row[1]))}
                          />
                        </td>
                      )}
                      <Cells
                        columns={columns}
                        row={row}
                        open={open}
                        select={(name) => select(name, offset / SIZE + 1)}
                      />
                    </tr>
                  ))}
                </tbody>
              </table>
            </div>
            {!matching && (
              <Empty>
                {total
                  ? "No row passes the search and the confidence."
                  : "This result has no rows."}
              </Empty>
            )}
            <div className="page-head">
              <div>
                {pins && matching > 1 && matching < total && (
                  <button disabled={pinAll.isPending} onClick={() => pinAll.mutate(matching)}>
                    Pin all {matching.toLocaleString()}
                  </button>
                )}
              </div>
              <Pager
                page={offset / SIZE}
                size={SIZE}
                shown={rows.length}
                total={matching}
                turn={(page) => update({ page: page + 1 })}
              />
            </div>
            <Problem error={pinAll.error} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Threshold({ matching, total }: { matching: number; total: number }) {
  const [url, update] = useUrlState();
  return (
    <label className="row slider">
      Confidence at least
      <input
        type="range"
        min={0}
        max={1}
        step={0.05}
        defaultValue={url.get("confidence") ?? 0}
        onChange={({ target }) => update({ confidence: Number(target.value), page: 1 })}
      />
      <span>
        <strong>{Number(url.get("confidence")).toFixed(2)}</strong>: {matching.toLocaleString()} of{" "}
        {total.toLocaleString()} rows
      </span>
    </label>
  );
}

function Heading({ column, text }: { column: string; text: string }) {
  const [url, update] = useUrlState();
  const order = url.get("order");
  const sorted = order === column ? "ascending" : order === `-${column}` ? "descending" : undefined;
  return (
    <th aria-sort={sorted}>
      <button
        className="bare"
        onClick={() => update({ order: order === column ? `-${column}` : column, page: 1 })}
      >
        {text}
      </button>
    </th>
  );
}
