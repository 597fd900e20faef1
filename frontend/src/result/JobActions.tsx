import { useState } from "react";
import { Link, useLocation } from "wouter";
import {
  type Analysis,
  api,
  data,
  isActive,
  type Job,
  useAction,
  useJobs,
  useSession,
  type Values,
} from "../api/client";
import { Empty, Loaded, Problem, submitted } from "../components/basics";
import { Dialog } from "../components/Dialog";
import { Manage } from "../components/Manage";
import { distinction } from "../components/namesakes";
import { blames, Settings } from "../form/Fields";
import { when } from "../format";

function Rerun({ job, analysis }: { job: Job; analysis: Analysis }) {
  const [, navigate] = useLocation();
  const [values, setValues] = useState(job.params as Values);
  const rerun = useAction(async () => {
    const defaults = Object.fromEntries(
      analysis.params.map((field) => [field.name, field.default]),
    );
    const body = { params: { ...defaults, ...values } };
    navigate(
      `/jobs/${(await data(api.POST("/api/v1/jobs/{id}/rerun", { params: { path: { id: job.id } }, body }))).id}`,
    );
  });
  return (
    <form onSubmit={submitted(() => rerun.mutate())}>
      <Settings
        basic={[...analysis.basic, "seed"]}
        fields={analysis.params}
        values={values}
        change={setValues}
        error={rerun.error}
      />
      <Problem error={!blames(rerun.error, analysis.params) && rerun.error} />
      <button className="primary" disabled={rerun.isPending}>
        Run
      </button>
    </form>
  );
}

/** The earlier run comes first. */
const compared = (one: Job, other: Job) =>
  `/compare/${(one.created_at < other.created_at ? [one.id, other.id] : [other.id, one.id]).join("/")}`;

function Others({ job }: { job: Job }) {
  return (
    <Loaded query={useJobs({ kind: job.kind, state: "succeeded" })}>
      {(jobs) => {
        const others = jobs.filter(({ id }) => id !== job.id);
        if (!others.length)
          return (
            <Empty>
              There is no other finished run of this analysis. Rerun this one with another setting
              first.
            </Empty>
          );
        return (
          <ul className="choices">
            {others.map((other) => (
              <li key={other.id}>
                <Link href={compared(job, other)}>{other.name}</Link>{" "}
                <small>
                  {[when(other.created_at), distinction(other, jobs)].filter(Boolean).join(" · ")}
                </small>
              </li>
            ))}
          </ul>
        );
      }}
    </Loaded>
  );
}

export function JobActions({ job, analysis }: { job: Job; analysis: Analysis }) {
  const [, navigate] = useLocation();
  const signedIn = useSession().data;
  const cancel = useAction(() =>
    data(api.POST("/api/v1/jobs/{id}/cancel", { params: { path: { id: job.id } } })),
  );
  return (
    <>
      {job.mine && isActive(job) && (
        <button disabled={job.cancelling} onClick={() => cancel.mutate()}>
          Cancel
        </button>
      )}
      {job.mine && (
        <Dialog button="Rerun" title="Rerun with other settings">
          {() => <Rerun job={job} analysis={analysis} />}
        </Dialog>
      )}
      {signedIn && job.summary && (job.mine || job.shared) && (
        <Dialog button="Compare" title="Compare with another run">
          {() => <Others job={job} />}
        </Dialog>
      )}
      {job.mine && <Manage item={job} of="jobs" deleted={() => navigate("/jobs")} />}
      <Problem error={cancel.error} />
    </>
  );
}
