import { useIsMutating } from "@tanstack/react-query";
import { useLocation } from "wouter";
import { type Analysis, api, data, loadExample, useAction, type Values } from "../api/client";
import { Card, Page, Problem, submitted } from "../components/basics";
import { blames, Settings } from "../form/Fields";
import { type Files, idsOf, Inputs } from "../form/Inputs";
import { jobCalls } from "../form/calls";
import { Snippets } from "../form/Snippets";
import { useKept } from "../hooks";

export function NewJob({ analysis }: { analysis: Analysis }) {
  const [, navigate] = useLocation();
  const [files, setFiles] = useKept<Files>("files", {});
  const [params, setParams] = useKept<Values>("params", {});
  const busy = useIsMutating() > 0;
  const example = useAction(async () => {
    setFiles(await loadExample(analysis.name));
    setParams((analysis.generators[0]?.params ?? {}) as Values);
  });
  const run = useAction(async () => {
    const body = { kind: analysis.name, inputs: idsOf(files), params };
    navigate(`/jobs/${(await data(api.POST("/api/v1/jobs", { body }))).id}`);
  });
  const refill: typeof setFiles = (change) => {
    run.reset();
    setFiles(change);
  };
  return (
    <Page
      title={analysis.title}
      lead={analysis.question}
      actions={
        <button disabled={busy} onClick={() => example.mutate()}>
          Fill in an example
        </button>
      }
    >
      <Problem error={example.error} />
      {example.isSuccess && (
        <p className="muted">The example: {analysis.generators[0]?.description}</p>
      )}
      <Inputs
        key={example.submittedAt}
        analysis={analysis}
        files={files}
        setFiles={refill}
        error={run.error}
      />
      <form onSubmit={submitted(() => run.mutate())}>
        <Card>
          <Settings
            key={example.isSuccess ? example.submittedAt : 0}
            basic={analysis.basic}
            fields={analysis.params}
            values={params}
            change={setParams}
            error={run.error}
          />
          <Snippets local calls={jobCalls(analysis, files, params)} />
          <Problem
            error={!blames(run.error, [...analysis.slots, ...analysis.params]) && run.error}
          />
          <button className="primary large" disabled={busy}>
            Run
          </button>
        </Card>
      </form>
    </Page>
  );
}
