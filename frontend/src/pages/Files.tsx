import { Link } from "wouter";
import { useDatasets } from "../api/client";
import { Card, Empty, Loaded, Page } from "../components/basics";
import { Manage } from "../components/Manage";
import { fingerprint } from "../components/namesakes";
import { Table } from "../components/Table";
import { summaryOf } from "../form/AsRead";
import { bytes, when } from "../format";

export function Files() {
  return (
    <Page title="Files" lead="Everything you upload is kept here, to use again in any analysis.">
      <Card>
        <Loaded query={useDatasets()}>
          {(datasets) =>
            datasets.length ? (
              <Table
                label="Files"
                columns={["File", "Holds", "Size", "Uploaded", "Actions"]}
                rows={datasets.map((dataset) => [
                  <span key="name">
                    <a download href={`/api/v1/datasets/${dataset.id}/file`}>
                      {dataset.name}
                    </a>{" "}
                    <small>{fingerprint(dataset)}</small>
                  </span>,
                  summaryOf(dataset).text,
                  bytes(dataset.size),
                  when(dataset.created_at),
                  <div key={dataset.id} className="row">
                    {dataset.mine ? (
                      <Manage item={dataset} of="datasets" />
                    ) : (
                      `Shared by ${dataset.owner}`
                    )}
                  </div>,
                ])}
              />
            ) : (
              <Empty>
                No files yet. <Link href="/">Choose an analysis</Link> and drop yours in.
              </Empty>
            )
          }
        </Loaded>
      </Card>
    </Page>
  );
}
