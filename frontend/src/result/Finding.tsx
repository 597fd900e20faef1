import type { Schemas } from "../api/client";
import { Card } from "../components/basics";
import { Verdicts } from "../components/Verdicts";

export const Metrics = ({ metrics }: { metrics: Schemas["Metric"][] }) => (
  <dl className="metrics">
    {metrics.map(({ label, value, help }) => (
      <div key={label} className={value.length > 10 ? "wordy" : undefined}>
        <dt>{label}</dt>
        <dd>
          {value} <small>{help}</small>
        </dd>
      </div>
    ))}
  </dl>
);

export function Finding({ view }: { view: Schemas["View"] }) {
  const minor = view.metrics.filter((metric) => metric.minor);
  return (
    <Card>
      <p className="finding">{view.finding}</p>
      <Verdicts verdicts={view.verdicts} />
      <Metrics metrics={view.metrics.filter((metric) => !metric.minor)} />
      {minor.length > 0 && (
        <details>
          <summary>More measures: {minor.map(({ label }) => label).join(", ")}</summary>
          <Metrics metrics={minor} />
        </details>
      )}
      {view.notes.length > 0 && (
        <details>
          <summary>Notes on the inputs ({view.notes.length})</summary>
          <ul className="notes muted">
            {view.notes.map((note, at) => (
              <li key={at}>{note}</li>
            ))}
          </ul>
        </details>
      )}
    </Card>
  );
}
