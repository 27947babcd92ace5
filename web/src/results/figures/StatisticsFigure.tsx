import { useMemo } from "preact/hooks";
import { asText, path, request } from "../../api/client";
import { useLoad } from "../../api/useLoad";
import { setParams } from "../../app/router";
import { formatNumber, withUnits } from "../../lib/format";
import { drawable, extent, padded } from "../../lib/span";
import { parseRows } from "../../lib/table";
import { LinePlot } from "../../plot/LinePlot";
import type { LineScene } from "../../plot/lines";
import { Select } from "../../ui/controls";
import { type FigureProps, useShown } from "../figure";
import { gaugeVersion, hasStatistics, STATISTICS } from "../gauges/records";
import { nameAmong, type Run } from "../run";
import { Layout } from "./Layout";

async function loadStatistics(run: Run) {
  const [header = [], ...rows] = parseRows(asText(await request("GET", path`jobs/${run.job.id}/statistics.csv`)));
  // The server puts an apostrophe before a name that a spreadsheet would run as a formula.
  const gauges = (run.resolved.output.gauges ?? []).flatMap(({ name, x }) => {
    const row = rows.find(([gauge]) => gauge === name) ?? rows.find(([gauge]) => gauge === `'${name}`);
    return row ? { name, x, value: (key: string) => Number.parseFloat(row[header.indexOf(key)] ?? "") } : [];
  });
  return { run, gauges };
}

export function StatisticsFigure(props: FigureProps) {
  const { runs, params, title } = props;
  const ended = runs.filter(hasStatistics);
  const loaded = useLoad(ended.map(gaugeVersion), () => Promise.all(ended.map(loadStatistics)));
  const key = Object.keys(STATISTICS).find((name) => name === params.statistic) ?? "hm0";
  const scene = useMemo((): LineScene => {
    const y = STATISTICS[key] ?? { label: key, units: "" };
    const curves = (loaded.value ?? []).map(({ run, gauges }) => {
      const sorted = gauges.toSorted((a, b) => a.x - b.x);
      return {
        name: nameAmong(runs, run) || y.label,
        x: sorted.map(({ x }) => x),
        y: sorted.map(({ value }) => value(key)),
        style: "marked" as const,
      };
    });
    const xRange = padded(drawable(extent(curves.flatMap(({ x }) => x))), 0.05);
    return {
      title,
      note: `from ${formatNumber(ended[0]?.resolved.output.average_from)} s on`,
      x: { label: "x of the gauge", units: "m" },
      y,
      curves,
      xRange,
    };
  }, [loaded.value, key, title]);
  useShown(props, undefined, scene);
  const choices = Object.entries(STATISTICS).map(([name, { label }]) => [name, label] as const);
  return (
    <Layout
      loaded={loaded}
      options={
        <Select label="Statistic" value={key} choices={choices} onChange={(statistic) => setParams({ statistic })} />
      }
      kind="with-table"
    >
      <LinePlot scene={scene} />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it */}
      <section class="numbers" tabIndex={0} aria-label="Statistics of the gauges">
        <table>
          <thead>
            <tr>
              <th scope="col">Gauge</th>
              {Object.values(STATISTICS).map(({ label, units }) => (
                <th key={label} scope="col">
                  {withUnits(label, units)}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {loaded.value?.flatMap(({ run, gauges }) =>
              gauges.map(({ name, value }) => (
                <tr key={run.job.id + name}>
                  <th scope="row">{[nameAmong(runs, run), name].filter(Boolean).join(", ")}</th>
                  {Object.keys(STATISTICS).map((column) => (
                    <td key={column}>{formatNumber(value(column), 3)}</td>
                  ))}
                </tr>
              )),
            )}
          </tbody>
        </table>
      </section>
    </Layout>
  );
}
