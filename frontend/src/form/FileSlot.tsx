import { useId, useState } from "react";
import {
  type ApiError,
  api,
  type Dataset,
  type Schemas,
  type Slot,
  upload,
  useAction,
  type Values,
} from "../api/client";
import { Busy, Problem } from "../components/basics";
import { Verdicts } from "../components/Verdicts";
import { AsRead, summaryOf } from "./AsRead";
import { Earlier } from "./Earlier";
import { blames, Fields } from "./Fields";

/** A stored file, or a name such as `clique:4`. */
export type Chosen = Dataset | string;

const UNUSED = new Error("Press “Use this text” first, to have it read.");

const canBeDirected = (slot: Slot) => slot.options.some(({ name }) => name === "directed");

/** A file as it reads unaided, with direction kept if the file declares or suggests it. */
export async function firstReading(file: File, slot: Slot) {
  const plain = await upload(file, slot.kind, {});
  if (!canBeDirected(slot) || !summaryOf(plain).suggests_direction) return plain;
  const directed = await upload(file, slot.kind, { directed: true });
  await api.DELETE("/api/v1/datasets/{id}", { params: { path: { id: plain.id } } });
  return directed;
}

interface Props {
  slot: Slot;
  chosen?: Chosen;
  choose: (chosen?: Chosen) => void;
  /** Takes the other files when several are dropped at once. */
  overflow: (files: File[]) => void;
  error: ApiError | null;
  /** How its names meet those of the other files. */
  fit?: Schemas["Verdict"];
}

export function FileSlot({ slot, chosen, choose, overflow, error, fit }: Props) {
  const id = useId();
  const dataset = typeof chosen === "object" ? chosen : undefined;
  const [file, setFile] = useState<File>();
  const [options, setOptions] = useState((dataset?.options ?? {}) as Values);
  const [pasted, setPasted] = useState<string>();
  const [hovering, setHovering] = useState(false);

  const read = useAction(async (input: { file?: File; options?: Values }) => {
    let source = input.file;
    if (!source && dataset) {
      const params = { path: { id: dataset.id } };
      const stored = await api.GET("/api/v1/datasets/{id}/file", { params, parseAs: "blob" });
      source = new File([stored.data ?? ""], dataset.name);
    }
    setFile(source);
    choose(undefined);
    if (!source) return;
    const next = await (input.options
      ? upload(source, slot.kind, input.options)
      : firstReading(source, slot));
    setOptions(next.options as Values);
    choose(next);
  });
  const take = ([first, ...others]: File[]) => {
    setOptions({});
    setPasted(undefined);
    if (first) read.mutate({ file: first });
    if (others.length) overflow(others);
  };
  const pick = (next?: Chosen) => {
    read.reset();
    setFile(undefined);
    setOptions(typeof next === "object" ? (next.options as Values) : {});
    choose(next);
  };

  return (
    <div
      role="presentation"
      className={hovering ? "slot hovering" : "slot"}
      data-slot={slot.name}
      onDragOver={(event) => {
        event.preventDefault();
        setHovering(true);
      }}
      onDragLeave={() => setHovering(false)}
      onDrop={(event) => {
        event.preventDefault();
        setHovering(false);
        take([...event.dataTransfer.files]);
      }}
    >
      <div className="card-head">
        <h2>
          {slot.label} {!slot.required && <small>optional</small>}
        </h2>
        {dataset && (
          <button type="button" className="quiet" onClick={() => pick()}>
            Remove
          </button>
        )}
      </div>
      <p className="muted">{slot.help}</p>
      {slot.suggestions.length > 0 && !dataset && (
        <label className="field">
          <span>By name</span>
          <input
            list={id}
            placeholder={slot.suggestions.slice(0, 3).join(", ")}
            value={String(chosen ?? "")}
            onChange={({ target }) => pick(target.value || undefined)}
          />
          <datalist id={id}>
            {slot.suggestions.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </datalist>
        </label>
      )}
      {read.isPending && <Busy>Reading {file?.name}…</Busy>}
      {dataset && <AsRead dataset={dataset} label={slot.label} />}
      {dataset && fit?.level === "bad" && <Problem error={new Error(fit.text)} />}
      {dataset && fit && fit.level !== "bad" && <Verdicts verdicts={[fit]} />}
      {dataset && canBeDirected(slot) && (
        <label className="check">
          <input
            type="checkbox"
            checked={dataset.options.directed === true}
            onChange={({ target }) =>
              read.mutate({
                file,
                options: { ...(dataset.options as Values), directed: target.checked },
              })
            }
          />
          Directed: each edge leads from its first node to its second
        </label>
      )}
      {!dataset && !read.isPending && (
        <>
          <label className="drop">
            <input
              type="file"
              aria-label={slot.label}
              onChange={({ target }) => {
                take([...(target.files ?? [])]);
                target.value = "";
              }}
            />
            <span>
              Drop a file here, or <u>browse</u>
            </span>
          </label>
          <div className="row">
            <button type="button" onClick={() => setPasted(pasted === undefined ? "" : undefined)}>
              Paste text
            </button>
            <Earlier slot={slot} pick={pick} />
          </div>
          {pasted !== undefined && (
            <div className="field">
              <textarea
                aria-label={`Text of ${slot.label}`}
                rows={6}
                placeholder={slot.sample}
                value={pasted}
                onChange={({ target }) => setPasted(target.value)}
              />
              <button
                type="button"
                disabled={!pasted.trim()}
                onClick={() =>
                  read.mutate({
                    file: new File([pasted], `pasted-${slot.name}.txt`),
                    options: Object.keys(options).length ? options : undefined,
                  })
                }
              >
                Use this text
              </button>
            </div>
          )}
          <details>
            <summary>What does this file look like?</summary>
            <p className="muted">{slot.formats}</p>
            <pre>{slot.sample}</pre>
          </details>
        </>
      )}
      <Problem error={!dataset && !blames(read.error, slot.options) && read.error} />
      <Problem error={error?.field === slot.name && (pasted && !chosen ? UNUSED : error)} />
      {slot.options.length > 0 && (dataset || file) && (
        <details open={blames(read.error, slot.options) || undefined}>
          <summary>Read it differently</summary>
          <Fields fields={slot.options} values={options} change={setOptions} error={read.error} />
          <button
            type="button"
            disabled={read.isPending}
            onClick={() => read.mutate({ file, options })}
          >
            Read again
          </button>
        </details>
      )}
    </div>
  );
}
