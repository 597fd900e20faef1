import type { Cell, Job } from "../api/client";
import { cell, words } from "../format";

/** Enough of a file's hash to tell it from another of the same name. */
export const fingerprint = ({ sha256 }: { sha256: string }) => `#${sha256.slice(0, 6)}`;

/** Each input and setting of a job, in words, by slot or name. */
export function recordOf(job?: Job): Record<string, string> {
  const params = Object.entries(job?.params ?? {}).filter(([, value]) => value !== null);
  const inputs = (job?.inputs ?? []).map((input) => {
    const options = Object.entries(input.options).map(([name, x]) => `, ${name} = ${String(x)}`);
    return [input.slot, `${input.name} ${fingerprint(input)}${options.join("")}`];
  });
  return Object.fromEntries([
    ...inputs,
    ...params.map(([name, value]) => [name, cell(value as Cell)]),
  ]);
}

/** What sets a job apart from the others of its name. */
export function distinction(job: Job, jobs: Job[]) {
  const others = jobs.filter(({ name, kind }) => name === job.name && kind === job.kind);
  const records = others.map(recordOf);
  return Object.entries(recordOf(job))
    .filter(([name, value]) => records.some((record) => record[name] !== value))
    .map(([name, value]) => (name in job.params ? `${words(name)}: ${value}` : value))
    .join(" · ");
}
