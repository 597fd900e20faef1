import type { Cell } from "../api/client";
import { wrapping } from "../components/Table";
import { isAccession, UniProt } from "../components/UniProt";
import { cell } from "../format";

/** A gene name, in `gene_a` or `gene_b`, stands in the cell of its protein. */
export const hasOwnCell = (column: string) => !/^gene_[ab]$/.test(column);

const TRUTHS: Record<string, string> = { right: "good", wrong: "bad" };

interface Props {
  columns: string[];
  row: Cell[];
  select: (name: string) => void;
  open: (module: string, row: string) => void;
}

export function Cells({ columns, row, select, open }: Props) {
  const species = row[columns.indexOf("species")];
  const content = (column: string, value: Cell, shown: Cell) => {
    if (column === columns[0] && typeof value === "string")
      return (
        <button className="bare link" onClick={() => select(value)}>
          {shown}
        </button>
      );
    if (column === "confidence") return <Confidence value={value} />;
    if (column === "truth") return <span className={TRUTHS[String(value)]}>{cell(value)}</span>;
    if (column === "module" && value !== null)
      return (
        <button
          className="bare link"
          aria-label={`Open module ${value}`}
          onClick={() => open(String(value), String(row[0]))}
        >
          {value}
        </button>
      );
    return cell(shown);
  };
  return columns.map((column, at) => {
    const value = row[at] ?? null;
    const shown = withoutSpecies(value, species);
    const gene = row[columns.indexOf(`gene_${column}`)];
    return (
      hasOwnCell(column) && (
        <td
          key={at}
          className={wrapping(shown) ?? "whole"}
          title={shown === value ? undefined : String(value)}
        >
          {gene && <strong>{gene} </strong>}
          {content(column, value, shown)}
          {isAccession(value) && <UniProt name={value}>↗</UniProt>}
        </td>
      )
    );
  });
}

/** `id|species` is shown as `id` where the species has a column of its own. */
function withoutSpecies(value: Cell, species: Cell | undefined): Cell {
  if (typeof value !== "string" || !species || !value.endsWith(`|${species}`)) return value;
  return value.slice(0, -`|${species}`.length) || value;
}

const Confidence = ({ value }: { value: Cell }) => (
  <span className="confidence">
    <i aria-hidden style={{ "--share": Number(value) } as React.CSSProperties} />
    {Number(value).toFixed(2)}
  </span>
);
