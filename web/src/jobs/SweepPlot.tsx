import { useRef } from "preact/hooks";
import { asText, path, request } from "../api/client";
import type { Sweep } from "../api/types";
import { useLoad } from "../api/useLoad";
import { type Params, setParams } from "../app/router";
import { drawable, extent, padded, union } from "../lib/span";
import { parseRows } from "../lib/table";
import { LinePlot } from "../plot/LinePlot";
import type { LineScene } from "../plot/lines";
import { downloadCurves, pictureDownloads } from "../results/figureDownloads";
import { STATISTICS } from "../results/gauges/records";
import { Select } from "../ui/controls";
import { Menu } from "../ui/Menu";
import { Problem } from "../ui/notices";
import { resultsOf, sweepCurves } from "./sweepTable";

function unitsOf(result: string): string {
  const key = result.split(".").at(-1) ?? "";
  return STATISTICS[key]?.units ?? (key === "run_up" ? "m" : key === "time" || key.endsWith("_seconds") ? "s" : "");
}

/** Any result of a sweep's summaries against any of its parameters. */
export function SweepPlot({ sweep, title, params }: { sweep: Sweep; title: string; params: Params }) {
  const stage = useRef<HTMLDivElement>(null);
  const {
    value: table,
    error,
    pending,
  } = useLoad([sweep.id, sweep.counts], async () => {
    const [header = [], ...rows] = parseRows(asText(await request("GET", path`sweeps/${sweep.id}/summary.csv`)));
    return { header, rows: rows.filter((row) => row[header.indexOf("status")] === "succeeded") };
  });
  if (!table) return <Problem error={error} />;
  const parameters = Object.keys(sweep.parameters);
  const results = resultsOf(table, parameters);
  const against = parameters.find((name) => name === params.against) ?? parameters[0] ?? "";
  const likely = [
    params.result,
    "run_up",
    results.findLast((name) => name.endsWith(".hm0")),
    "error_estimate.total",
    "energy_drift",
  ];
  const result = likely.find((name) => name && results.includes(name)) ?? results[0] ?? "";
  const { curves, categories } = sweepCurves(table, parameters, against, result);
  const scene: LineScene = {
    title,
    note: "",
    x: { label: against, units: "" },
    y: { label: result, units: unitsOf(result) },
    curves,
    marks: categories.map((name, index) => ({ name, at: index + 1 })),
    xRange: padded(drawable(union(curves.map(({ x }) => extent(x)))), 0.05),
  };
  const choices = (names: string[]) => names.map((name) => [name, name] as const);
  return (
    <div class="sweep-plot">
      <div class="options">
        <Select
          label="Plot"
          value={result}
          choices={choices(results)}
          onChange={(name) => setParams({ result: name })}
        />
        <Select
          label="against"
          value={against}
          choices={choices(parameters)}
          onChange={(name) => setParams({ against: name })}
        />
        <Menu
          icon="download"
          items={[
            ...pictureDownloads(() => stage.current as HTMLElement, title),
            { label: "These curves (CSV)", run: () => downloadCurves(scene, title) },
          ]}
        >
          Download
        </Menu>
      </div>
      <div ref={stage} class="stage" aria-busy={pending}>
        <LinePlot scene={scene} />
      </div>
    </div>
  );
}
