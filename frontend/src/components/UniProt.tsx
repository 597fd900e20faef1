import type { ReactNode } from "react";

// UniProt's own pattern, alone or as in sp|P12345|NAME, with an isoform or a version.
const ACCESSION =
  /^(?:(?:sp|tr)\||uniprot(?:kb)?:)?([OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z\d]{2}\d){1,2})(?:[-.]\d+)?(?:\||$)/;

export const isAccession = (name: unknown): name is string =>
  typeof name === "string" && ACCESSION.test(name);

export function UniProt(props: { name: string; children: ReactNode }) {
  const accession = ACCESSION.exec(props.name)?.[1];
  return (
    <a
      className="uniprot"
      href={`https://www.uniprot.org/uniprotkb/${accession}`}
      target="_blank"
      rel="noreferrer"
      aria-label={`${accession} in UniProt`}
    >
      {props.children}
    </a>
  );
}
