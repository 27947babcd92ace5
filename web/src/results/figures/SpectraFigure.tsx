import { useMemo } from "preact/hooks";
import { numbersIn, setParams } from "../../app/router";
import { formatNumber, formatUnits } from "../../lib/format";
import { extent } from "../../lib/span";
import type { Curve, LineScene } from "../../plot/lines";
import { interpolate } from "../../plot/raster";
import { Checkbox, NumberBox, Select } from "../../ui/controls";
import { type FigureProps, flagParam, setFlag, setNumbers, ZOOM_HINT } from "../figure";
import { gaugeSettings, useGauges } from "../gauges/choice";
import { Panels } from "../gauges/Panels";
import { gaugeQuantity, type Series } from "../gauges/records";
import { frequencyHolding, spectrumOf } from "../gauges/spectrum";
import { nameAmong } from "../run";

/** How many windows' lengths the record is. More of them give a smoother and a blunter spectrum. */
const SMOOTHINGS = [
  ["1", "none"],
  ["3", "some"],
  ["8", "much"],
] as const;
/** A logarithmic plot reaches this far below the peak. */
const DECADES = 6;

function logarithms(curve: Curve): Curve {
  const floor = Math.log10(extent(curve.y)[1]) - DECADES;
  return { ...curve, y: Array.from(curve.y, (density) => Math.max(floor, Math.log10(density))) };
}

export function SpectraFigure(props: FigureProps) {
  const { runs, params, title } = props;
  const gauges = useGauges(props);
  const { loaded, measurements, panels } = gauges;
  const from = numbersIn(params.from, 1)?.[0] ?? runs[0].resolved.output.average_from ?? 0;
  const [smoothing] = SMOOTHINGS.find(([windows]) => windows === params.smoothing) ?? SMOOTHINGS[1];
  const logarithmic = flagParam(params, "log", false);
  const scenes = useMemo(
    () => {
      const units = formatUnits(gaugeQuantity(gauges.field).units);
      const spectrum = (series: Series, name: string, style?: "theory") => {
        const densities = spectrumOf(series, from, Number(smoothing));
        return densities ? [{ ...densities, name, style }] : [];
      };
      const spectra = panels.map((names) => {
        const records = (loaded.value ?? []).filter(({ gauge }) => names.includes(gauge));
        const measured = measurements.seriesOf(names[0] ?? "");
        const measuredAt = (time: number) =>
          measured ? interpolate(measured.x, measured.y, time - measurements.shift) : 0;
        // Both are read at the times that both hold, so that the spectra are of the same waves and equally sharp.
        const [first, last] = measured ? extent(measured.x).map((time) => time + measurements.shift) : [];
        const shared = records.map(({ run, gauge, x, y }) => {
          const isShared = (_: number, i: number) =>
            (x[i] as number) >= (first ?? 0) && (x[i] as number) <= (last ?? Infinity);
          return {
            name: [nameAmong(runs, run), gauge].filter(Boolean).join(", "),
            x: x.filter(isShared),
            y: y.filter(isShared),
          };
        });
        const times = shared[0]?.x ?? [];
        return [
          ...shared.flatMap((series) => spectrum(series, series.name)),
          ...(measured ? spectrum({ x: times, y: times.map(measuredAt) }, measured.name, "theory") : []),
        ];
      });
      const highest =
        1.5 * Math.max(0, ...spectra.flat().map((curve) => frequencyHolding(curve, logarithmic ? 0.9999 : 0.995)));
      return spectra.map(
        (curves): LineScene => ({
          title: panels.length > 1 ? "" : title,
          note:
            curves.length === 0
              ? `too few readings after ${formatNumber(from)} s`
              : `${curves.length === 1 ? `${curves[0]?.name}, ` : ""}from ${formatNumber(from)} s`,
          x: { label: "frequency", units: "Hz" },
          y: {
            label: logarithmic ? "log₁₀ density" : "density",
            units: `${units.includes("/") ? `(${units})` : units}²/Hz`,
          },
          curves: logarithmic ? curves.map(logarithms) : curves,
          xRange: [0, highest || 1],
        }),
      );
    },
    gaugeSettings(props, gauges),
  );

  const options = (
    <>
      {gauges.controls}
      <NumberBox label="From (s)" value={from} onChange={(time) => setNumbers("from", [time])} />
      <Select
        label="Smoothing"
        value={smoothing}
        choices={SMOOTHINGS}
        onChange={(windows) => setParams({ smoothing: windows })}
      />
      <Checkbox label="Logarithmic" checked={logarithmic} onChange={setFlag("log")} />
    </>
  );
  return <Panels figure={props} loaded={loaded} options={options} scenes={scenes} axis="f" hint={ZOOM_HINT} />;
}
