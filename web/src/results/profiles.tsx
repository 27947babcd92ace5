/** Curves of a field along lines through one run or several, with snapshots, the bed and theory. */

import { useMemo } from "preact/hooks";
import { useLoad } from "../api/useLoad";
import { setParams } from "../app/router";
import { useSettled } from "../lib/hooks";
import { extent, length, padded, roundedOut, type Span, union } from "../lib/span";
import type { Quantity } from "../plot/axes";
import { LinePlot } from "../plot/LinePlot";
import type { Curve, LineScene } from "../plot/lines";
import { wallsOf } from "../setup/sketch";
import { theoryOf } from "../theory/curves";
import { Button, Checkbox } from "../ui/controls";
import { type Cut, loadProfile } from "./data";
import { landFields } from "./fields";
import { type FigureProps, flagParam, setFlag, setNumbers, spanParam, useShown, ZOOM_HINT } from "./figure";
import { FieldSelect, RangeControl } from "./options";
import { chosenField, fieldOf, nearestFrame, quantityOf, type Run, rangeOf, timeOf, timeText } from "./run";

export interface Trace {
  run: Run;
  /** Empty if it is the only one. */
  name: string;
  /** Absent for a 1-D run. */
  cut?: Cut;
}

const MOST_SNAPSHOTS = 7;

function spanOf({ run, cut }: Trace): Span {
  if (!cut) return [run.results.axes[0].min, run.results.axes[0].max];
  return [cut.start, cut.start + Math.hypot(...cut.to.map((end, i) => end - (cut.from[i] as number)))];
}

async function loadCurves(
  traces: readonly Trace[],
  field: string,
  times: readonly number[],
  zoom: Span | undefined,
): Promise<Curve[]> {
  const drawn = traces.filter(({ run }) => fieldOf(run, field));
  const isLevel = ["surface", "max_surface", "mean_surface"].includes(field);
  const stored = ({ run, cut }: Trace, name: string, frame: number) =>
    fieldOf(run, name) && loadProfile(run, name, frame, cut, zoom);
  const depthsOf = async (trace: Trace, frame: number) => {
    if (field !== "surface" || !landFields(trace.run, field)) return undefined;
    const h = await stored(trace, "h", frame);
    if (h) return h.y;
    const [level, bed] = await Promise.all([stored(trace, field, frame), stored(trace, "bed", frame)]);
    return level && bed && Array.from(level.y, (top, i) => top - (bed.y[i] as number));
  };
  const curveOf = async (trace: Trace, time: number): Promise<Curve> => {
    const frame = nearestFrame(trace.run, time);
    const [{ x, y }, depths] = await Promise.all([
      loadProfile(trace.run, field, frame, trace.cut, zoom),
      depthsOf(trace, frame),
    ]);
    const actual = timeOf(trace.run, frame);
    const dated = times.length > 1 || Math.abs(actual - time) > 1e-6 * time;
    const name = [trace.name, dated && timeText(actual)].filter(Boolean).join(", ") || field.replaceAll("_", " ");
    const isWet = (i: number) => (depths?.[i] ?? Infinity) > trace.run.results.dry_depth;
    const wet = depths ? Float64Array.from(y, (level, i) => (isWet(i) ? level : Number.NaN)) : y;
    return {
      name,
      x,
      y: wet,
      style: drawn.length * times.length === 1 && ["surface", "h"].includes(field) ? "water" : undefined,
    };
  };
  const curves = await Promise.all(times.flatMap((time) => drawn.map((trace) => curveOf(trace, time))));
  const bed = isLevel && drawn[0] && (await stored(drawn[0], "bed", nearestFrame(drawn[0].run, times[0] ?? 0)));
  return bed ? [...curves, { name: "bed", ...bed, style: "ground" }] : curves;
}

/** Theory holds along x, so it goes with the first trace only if that is a 1-D run. */
function useTheory({ run, cut }: Trace) {
  return useLoad([run.job.id, Boolean(cut)], async () => {
    if (cut) return undefined;
    const first = fieldOf(run, "surface") && (await loadProfile(run, "surface", 0, undefined));
    return theoryOf(run.resolved, first?.y);
  });
}

/** The plot and its controls, for a figure to lay out. */
export function useProfiles(props: FigureProps, traces: readonly [Trace, ...Trace[]], x: Quantity) {
  const { runs, params, frame, title } = props;
  const [run] = runs;
  const field = chosenField(run, params.field);
  const kept = (params.keep?.split(",") ?? []).map(Number.parseFloat).filter((index) => index in run.results.times);
  const times = [...new Set([frame, ...kept])].map((index) => timeOf(run, index));
  const zoom = spanParam(params, "x");
  const detail = spanParam({ x: useSettled(params.x, 150) }, "x");
  const sources = traces.map((trace) => [
    trace.run.job.id,
    trace.name,
    trace.cut,
    times.map((time) => nearestFrame(trace.run, time)),
  ]);
  const loaded = useLoad([sources, field.name, times, detail], async () => ({
    curves: await loadCurves(traces, field.name, times, detail),
    xRange: union(traces.map(spanOf)),
    field,
    frame,
    times,
  }));
  const { value } = loaded;
  const theory = useTheory(traces[0]);
  const showTheory = flagParam(params, "theory", true);

  const waves = padded(rangeOf(runs, (value?.field ?? field).name), 0.05);
  const bed = value?.curves.find((curve) => curve.style === "ground");
  const depth = bed ? union([waves, padded(extent(bed.y), 0.03)]) : waves;
  const showDepth = flagParam(params, "depth", length(depth) < 12 * length(waves));
  const scene = useMemo((): LineScene | undefined => {
    if (!value) return undefined;
    const exact = value.times.flatMap(
      (time) => (showTheory && theory.value?.(value.field.name, time, zoom ?? value.xRange)) || [],
    );
    const levels = exact
      .filter((curve) => curve.x.length === 2)
      .map((curve) => padded(union([waves, extent(curve.y)]), 0.03));
    return {
      title,
      note: timeText(value.times[0] ?? 0),
      x,
      y: quantityOf(value.field),
      curves: [...value.curves, ...exact],
      marks: traces[0].cut
        ? []
        : wallsOf(run.resolved).map(({ points }) => ({ at: points[0]?.[0] ?? 0, name: "wall" })),
      xRange: value.xRange,
      yRange: spanParam(params, "range") ?? roundedOut(union([showDepth ? depth : waves, ...levels]), 50),
    };
  }, [value, theory.value, showTheory, showDepth, params.x, params.range, title, x.label, ...waves]);
  useShown(props, value?.frame, scene);

  const present = () =>
    padded(union(scene?.curves.filter((curve) => curve !== bed).map((curve) => extent(curve.y)) ?? []), 0.05);
  const options = (
    <>
      <FieldSelect fields={run.results.fields} field={field} />
      <RangeControl params={params} range={scene?.yRange ?? waves} present={present} />
      {theory.value && <Checkbox label="Theory" checked={showTheory} onChange={setFlag("theory")} />}
      {bed && <Checkbox label="Whole depth" checked={showDepth} onChange={setFlag("depth")} />}
      <span class="inline">
        <Button
          icon="plus"
          label="Snapshot: keep this frame on the plot"
          onClick={() => setNumbers("keep", [...new Set([...kept, frame])].slice(-MOST_SNAPSHOTS))}
        >
          Snapshot
        </Button>
        {kept.length > 0 && (
          <Button
            kind="quiet"
            icon="close"
            label="Clear the snapshots"
            onClick={() => setParams({ keep: undefined })}
          />
        )}
      </span>
    </>
  );
  const plot = scene && (
    <LinePlot scene={scene} zoom={zoom} onZoom={(span) => setNumbers("x", span)} hint={ZOOM_HINT} />
  );
  return { loaded: { ...loaded, pending: loaded.pending || theory.pending }, options, plot };
}
