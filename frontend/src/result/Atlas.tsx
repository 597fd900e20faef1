import cytoscape, { type Core, type ElementDefinition, type StylesheetJson } from "cytoscape";
import { useEffect, useEffectEvent, useRef } from "react";
import type { Schemas } from "../api/client";
import { colour, useTheme } from "../theme";

type Overview = Schemas["Overview"];

// From Okabe and Ito's palette, as in the plots.
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];
const GREY = "#8A8F98";
const PADDING = 24;
const NAMED_FROM = 1.5;

function elements({ modules, nodes, edges }: Overview): ElementDefinition[] {
  const drawn = new Set(nodes.map(({ module }) => module));
  const tints = new Map(
    modules.map(({ id, muted }, at) => [id, muted ? GREY : COLOURS[at % COLOURS.length]]),
  );
  const tintOf = new Map(nodes.map(({ id, module }) => [id, tints.get(module)]));
  return [
    ...modules
      .filter(({ id }) => drawn.has(id))
      .map(({ id, title }) => ({
        data: { id: `module-${id}`, module: id, label: `${id}. ${title}`, tint: tints.get(id) },
      })),
    ...nodes.map(({ x, y, ...node }) => ({
      data: { ...node, parent: `module-${node.module}`, tint: tints.get(node.module) },
      position: { x, y },
    })),
    ...edges.map(({ source, target, role }) => ({
      data: { source, target, tint: role === "main" ? tintOf.get(source) : GREY },
      classes: role,
    })),
  ];
}

const style = (): StylesheetJson => [
  {
    selector: "node",
    style: { "background-color": "data(tint)", color: colour("text"), "font-family": "sans-serif" },
  },
  {
    selector: ":child",
    style: {
      width: 12,
      height: 12,
      "border-width": 1.5,
      "border-color": "data(tint)",
      "background-opacity": (node) => node.data("confidence"),
      "font-size": 6,
      "text-wrap": "wrap",
      "text-max-width": "34px",
      "text-outline-width": 1,
      "text-outline-color": colour("card"),
    },
  },
  { selector: ".named, .found, :child.chosen", style: { label: "data(label)" } },
  {
    selector: ":parent",
    style: {
      label: "data(label)",
      shape: "round-rectangle",
      "background-opacity": 0.08,
      "border-width": 0,
      "compound-sizing-wrt-labels": "exclude",
      "font-size": 14,
      "min-zoomed-font-size": 5,
      "text-margin-y": -3,
      "text-wrap": "ellipsis",
      "text-max-width": "170px",
    },
  },
  { selector: ":parent.chosen", style: { "border-width": 2, "border-color": colour("text") } },
  {
    selector: ".found, :child.chosen",
    style: { width: 14, height: 14, "border-width": 2.5, "border-color": colour("text") },
  },
  { selector: "edge", style: { width: 1.3, "line-color": "data(tint)", "line-opacity": 0.7 } },
  { selector: "edge.context", style: { "line-opacity": 0.12, events: "no" } },
  { selector: ".weak", style: { opacity: 0.15 } },
];

interface Props {
  overview: Overview;
  module: string | null;
  row: string | null;
  /** The ids of the nodes that the search has found. */
  found: string[];
  confidence: number;
  choose: (module: string, row?: string) => void;
}

/** Every module, drawn. Cytoscape is large, so this file is loaded on demand. */
export default function Atlas({ overview, module, row, found, confidence, choose }: Props) {
  const container = useRef<HTMLDivElement>(null);
  const graph = useRef<Core>(null);
  const theme = useTheme();
  const tapped = useEffectEvent(({ target }: cytoscape.EventObjectNode) =>
    choose(target.data("module"), target.data("row")),
  );
  useEffect(() => {
    const cy = cytoscape({
      container: container.current,
      elements: elements(overview),
      style: style(),
      layout: { name: "preset", padding: PADDING },
      minZoom: 0.05,
      maxZoom: 3,
      autounselectify: true,
      boxSelectionEnabled: false,
      textureOnViewport: overview.edges.length > 2000,
    });
    let named = false;
    const name = () => {
      if (named === cy.zoom() >= NAMED_FROM) return;
      named = !named;
      cy.nodes(":child").toggleClass("named", named);
    };
    name();
    cy.on("zoom", name).on("tap", "node", (event) => tapped(event));
    graph.current = cy;
    return () => cy.destroy();
  }, [overview]);
  useEffect(() => void graph.current?.style(style()), [theme]);
  useEffect(() => {
    graph.current?.batch(() =>
      graph.current?.nodes().forEach((node) => {
        const own = node.data();
        node.toggleClass("chosen", node.isParent() ? own.module === module : own.row === row);
        node.toggleClass("weak", own.confidence < confidence);
      }),
    );
    const opened = graph.current?.getElementById(`module-${module}`);
    if (graph.current && opened?.nonempty()) {
      const [box, view] = [opened.boundingBox(), graph.current.extent()];
      const outside = box.x2 < view.x1 || box.x1 > view.x2 || box.y2 < view.y1 || box.y1 > view.y2;
      if (outside) graph.current.center(opened);
    }
  }, [overview, module, row, confidence]);
  useEffect(() => {
    const cy = graph.current;
    if (!cy) return;
    const wanted = new Set(found);
    const nodes = cy.nodes().filter((node) => wanted.has(node.id()));
    cy.nodes(".found").removeClass("found");
    cy.fit(nodes.nonempty() ? nodes.addClass("found").parents() : undefined, PADDING);
  }, [overview, found]);

  const zoom = (factor: number) => {
    const cy = graph.current;
    cy?.zoom({
      level: cy.zoom() * factor,
      renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 },
    });
  };
  const save = () => {
    const picture = graph.current?.png({ full: true, bg: colour("card"), maxWidth: 3000 });
    Object.assign(document.createElement("a"), { href: picture, download: "modules.png" }).click();
  };
  return (
    <div className="atlas">
      <div ref={container} role="img" aria-label={`Overview. ${overview.caption}`} />
      <span className="row">
        <button aria-label="Zoom in" onClick={() => zoom(1.6)}>
          +
        </button>
        <button aria-label="Zoom out" onClick={() => zoom(1 / 1.6)}>
          −
        </button>
        <button onClick={() => graph.current?.fit(undefined, PADDING)}>Show all</button>
        <button aria-label="Download the overview as PNG" onClick={save}>
          PNG
        </button>
      </span>
    </div>
  );
}
