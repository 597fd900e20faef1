import { Link } from "wouter";
import { type Job, useAnalyses } from "../api/client";
import { when } from "../format";
import { Badge } from "./basics";
import { distinction } from "./namesakes";
import { Table } from "./Table";

export function JobTable({ jobs }: { jobs: Job[] }) {
  const analyses = useAnalyses().data;
  return (
    <Table
      label="Jobs"
      columns={["Job", "Analysis", "State", "Owner", "Submitted"]}
      rows={jobs.map((job) => [
        <span key="name">
          <Link href={`/jobs/${job.id}`}>{job.name}</Link>
          <small className="below">{distinction(job, jobs)}</small>
        </span>,
        analyses?.find(({ name }) => name === job.kind)?.title ?? job.kind,
        <span key="state">
          <Badge state={job.state} /> {job.place && `place ${job.place}`}
        </span>,
        job.mine ? `you${job.shared ? " (shared)" : ""}` : job.owner,
        when(job.created_at),
      ])}
    />
  );
}
