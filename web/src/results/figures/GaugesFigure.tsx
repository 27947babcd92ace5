import { useMemo } from "preact/hooks";
import { formatNumber, formatUnits } from "../../lib/format";
import type { Curve, LineScene } from "../../plot/lines";
import { type FigureProps, ZOOM_HINT } from "../figure";
import { gaugeSettings, useGauges } from "../gauges/choice";
import { type Misfit, misfitOf } from "../gauges/misfit";
import { Panels } from "../gauges/Panels";
import { gaugeQuantity } from "../gauges/records";
import { nameAmong } from "../run";

function misfitText({ rms, relative, count }: Misfit, units: string): string {
  if (count === 0) return "no time in common";
  return `misfit ${formatNumber(rms, 2)} ${formatUnits(units)} (${formatNumber(100 * relative, 2)} %)`;
}

export function GaugesFigure(props: FigureProps) {
  const { runs, title } = props;
  const gauges = useGauges(props);
  const { loaded, measurements, panels } = gauges;
  const y = gaugeQuantity(gauges.field);
  const { scenes, overall } = useMemo(
    () => {
      const scenes = panels.map((names): LineScene => {
        const records = (loaded.value ?? []).filter(({ gauge }) => names.includes(gauge));
        const curves = records.map(
          ({ run, gauge, x, y }): Curve => ({ name: [nameAmong(runs, run), gauge].filter(Boolean).join(", "), x, y }),
        );
        const [name = ""] = names;
        const scene = {
          title,
          note: names.length > 1 ? "gauges" : `at ${name}`,
          x: { label: "t", units: "s" },
          y,
          curves,
          xRange: [0, Math.max(...runs.map((run) => run.job.end_time))] as const,
        };

        const [computed, measured] = [records[0], measurements.seriesOf(name)];
        if (!computed || !measured) return scene;

        return {
          ...scene,
          title: panels.length > 1 ? "" : title,
          note: misfitText(misfitOf([{ computed, measured }], measurements.shift), y.units),
          curves: [...curves, { ...measured, x: measured.x.map((time) => time + measurements.shift), style: "dots" }],
        };
      });
      return { scenes, overall: misfitText(misfitOf(gauges.pairs(), measurements.shift), y.units) };
    },
    gaugeSettings(props, gauges),
  );

  const options = (
    <>
      {gauges.controls}
      {panels.length > 1 && <output>All gauges: {overall}</output>}
    </>
  );
  const hint = gauges.field === "surface" ? `A gap means that the gauge was dry. ${ZOOM_HINT}` : ZOOM_HINT;
  return <Panels figure={props} loaded={loaded} options={options} scenes={scenes} axis="t" hint={hint} />;
}
