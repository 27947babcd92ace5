import { useMemo, useState } from "preact/hooks";
import { asText, path, request } from "../../api/client";
import { useLoad } from "../../api/useLoad";
import { setParams } from "../../app/router";
import { formatNumber } from "../../lib/format";
import { parseCsv } from "../../lib/table";
import { LinePlot } from "../../plot/LinePlot";
import type { Curve, LineScene } from "../../plot/lines";
import { Button, Select } from "../../ui/controls";
import { Problem } from "../../ui/notices";
import { type FigureProps, setNumbers, spanParam, useShown, ZOOM_HINT } from "../figure";
import { useMeasurements } from "../measurements";
import { nameAmong, type Run } from "../run";
import { Layout } from "./Layout";

/** More lines than colours cannot be told apart. */
const MOST_TOGETHER = 8;

export const gaugesOf = (run: Run): string[] => run.resolved.output.gauges?.map((gauge) => gauge.name) ?? [];

/** About 60 MB of text. */
const MOST_READINGS = 4e6;

function readingsOf(run: Run): number {
  const rows = (run.job.progress * run.job.end_time) / (run.resolved.output.gauge_interval ?? Infinity);
  return rows * (gaugesOf(run).length + 1);
}

/** Asks first if the histories are so long that they could bring the tab down. */
export function GaugesFigure(props: FigureProps) {
  const [insisted, setInsisted] = useState(false);
  const readings = props.runs.reduce((sum, run) => sum + readingsOf(run), 0);
  if (insisted || readings <= MOST_READINGS) return <Histories {...props} />;
  return (
    <Layout>
      <div class="empty">
        <p>
          The gauges hold about {formatNumber(readings / 1e6, 2)} million numbers, which may be too many for a browser.
          They can be downloaded as CSV.
        </p>
        <Button onClick={() => setInsisted(true)}>Plot them anyway</Button>
      </div>
    </Layout>
  );
}

function Histories(props: FigureProps) {
  const { runs, params, title } = props;
  const gauged = runs.filter((run) => gaugesOf(run).length > 0);
  const names = [...new Set(gauged.flatMap(gaugesOf))];
  const offerAll = names.length > 1 && names.length * gauged.length <= MOST_TOGETHER;
  const chosen = names.find((name) => name === params.gauge) ?? (offerAll ? undefined : names[0]);
  // Progress too, since gauges are written far more often than frames.
  const versions = gauged.map(({ job }) => [job.id, job.name, job.status, Math.floor(50 * job.progress), job.end_time]);
  const loaded = useLoad(versions, () =>
    Promise.all(
      gauged.map(async (run) => ({
        run,
        ...parseCsv(asText(await request("GET", path`jobs/${run.job.id}/gauges.csv`))),
      })),
    ),
  );
  const measurements = useMeasurements(params, chosen ?? names[0]);

  const scene = useMemo((): LineScene => {
    // By place, not by heading: the server may have changed a heading to keep it from being a spreadsheet formula.
    const curves = (loaded.value ?? []).flatMap(({ run, columns: [x = [], ...series] }) =>
      gaugesOf(run).flatMap((gauge, index): Curve[] => {
        const name = [nameAmong(runs, run), gauge].filter(Boolean).join(", ");
        return chosen === undefined || gauge === chosen ? [{ name, x, y: series[index] ?? [] }] : [];
      }),
    );
    return {
      title,
      note: chosen === undefined ? "gauges" : `gauge ${chosen}`,
      x: { label: "t", units: "s" },
      y: runs[0].job.model === "sgn" ? { label: "surface", units: "m" } : { label: "pressure", units: "Pa" },
      curves: [...curves, ...measurements.curve()],
      xRange: [0, Math.max(...gauged.map((run) => run.job.end_time))],
    };
  }, [loaded.value, measurements.loaded.value, params, title]);
  useShown(props, undefined, scene);

  const options = (
    <>
      <Select
        label="Gauge"
        value={chosen ?? ""}
        choices={[...(offerAll ? [["", "all"] as const] : []), ...names.map((name) => [name, name] as const)]}
        onChange={(gauge) => setParams({ gauge, column: undefined })}
      />
      {measurements.controls}
      <Problem error={measurements.loaded.error} />
    </>
  );
  const hint = runs[0].job.model === "sgn" ? `A gap means that the gauge was dry. ${ZOOM_HINT}` : ZOOM_HINT;
  return (
    <Layout loaded={{ ...loaded, pending: loaded.pending || measurements.loaded.pending }} options={options}>
      <LinePlot scene={scene} zoom={spanParam(params, "t")} onZoom={(span) => setNumbers("t", span)} hint={hint} />
    </Layout>
  );
}
