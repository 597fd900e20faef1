import { Link } from "wouter";
import { type Analysis, type Cell, isActive, type Job, useJob } from "../api/client";
import { Badge, Busy, Card, Missing, Page, Problem } from "../components/basics";
import { fingerprint } from "../components/namesakes";
import { Table } from "../components/Table";
import { cell, duration, when, words } from "../format";
import { useUrlState } from "../hooks";
import { JobActions } from "../result/JobActions";
import { Live } from "../result/Live";
import { Result } from "../result/Result";

function Record({ job, analysis }: { job: Job; analysis: Analysis }) {
  const inputs = job.inputs.map(({ slot, name, sha256, options }) => [
    analysis.slots.find((other) => other.name === slot)?.label ?? slot,
    <>
      {[
        name,
        ...Object.entries(options).map(([option, value]) => `${option} = ${String(value)}`),
      ].join(", ")}{" "}
      <small>SHA-256 {sha256}</small>
    </>,
  ]);
  const params = Object.entries(job.params).flatMap(([name, value]) =>
    value === null ? [] : [[words(name), cell(value as Cell)]],
  );
  return (
    <details>
      <summary>Inputs and settings</summary>
      <Card>
        <Table
          label="Inputs and settings"
          columns={["What", "Value"]}
          rows={[...inputs, ...params, ["Cavity version", job.version]]}
        />
        {job.mine && (
          <a className="button" download href={`/api/v1/jobs/${job.id}/archive.zip`}>
            Download everything as one archive
          </a>
        )}
      </Card>
    </details>
  );
}

export function JobPage({ id, analyses }: { id: string; analyses: Analysis[] }) {
  const link = useUrlState()[0].get("link") ?? undefined;
  const { data: job, error } = useJob(id, link);
  const analysis = analyses.find(({ name }) => name === job?.kind);
  if (error) return <Missing error={error} />;
  if (!job || !analysis) return <Busy>Loading…</Busy>;
  const main = analysis.slots
    .filter((slot) => slot.required || slot.extra)
    .flatMap(({ name }) => job.inputs.filter(({ slot }) => slot === name));
  // Results call three or more inputs by their letters.
  const letter = ({ slot }: { slot: string }) => (main.length > 2 ? `${slot}:\u00a0` : "");
  const lead = (
    <>
      <Badge state={job.state} /> {analysis.title} · {when(job.created_at)}
      {job.summary && ` · ${duration(Number(job.summary.seconds))}`}
      {main.length > 0 &&
        ` · ${main.map((file) => `${letter(file)}${file.name} ${fingerprint(file)}`).join(", ")}`}
      {!job.mine && ` · read-only${job.owner ? `, from ${job.owner}` : ""}`}
      {job.mine && job.sweep_id && (
        <>
          {" · "}
          <Link href={`/sweeps/${job.sweep_id}`}>part of a sweep</Link>
        </>
      )}
    </>
  );
  return (
    <Page title={job.name} lead={lead} actions={<JobActions job={job} analysis={analysis} />}>
      {isActive(job) && <Live job={job} link={link} />}
      {job.summary && <Result job={job} analysis={analysis} link={link} />}
      {!isActive(job) && !job.summary && (
        <Card
          title={job.error ? "This job failed" : "This job was cancelled before it had an answer"}
        >
          <Problem error={job.error !== null && new Error(job.error)} />
          {job.mine && (
            <p>
              Your files are kept. Rerun it with other settings, or{" "}
              <Link href={`/new/${job.kind}`}>start again with other files</Link>.
            </p>
          )}
        </Card>
      )}
      <Record job={job} analysis={analysis} />
    </Page>
  );
}
