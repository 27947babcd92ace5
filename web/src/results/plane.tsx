/** The plane that a map shows: the whole of a 2-D run, or a slice of a 3-D one. */
import type { GridAxis } from "../api/types";
import { useLoad } from "../api/useLoad";
import { numbersIn, type Params, setParams } from "../app/router";
import { formatNumber } from "../lib/format";
import { useSettled } from "../lib/hooks";
import type { JsonObject } from "../lib/json";
import { along, type Box, clamp, focusOf, fractionOf, length, type Point, type Span } from "../lib/span";
import type { MapScene } from "../plot/map";
import type { Layer } from "../plot/raster";
import { structuresOf } from "../setup/sketch";
import { Select } from "../ui/controls";
import { loadLayer, type Window } from "./data";
import { isAverage } from "./fields";
import { boxParam, type FigureProps, setNumbers } from "./figure";
import { type Run, timeOf, timeText } from "./run";

export interface Plane {
  across: GridAxis;
  up: GridAxis;
  domain: Box;
  slice?: { axis: GridAxis; cell: number; position: number };
}

const spanOf = (axis: GridAxis): Span => [axis.min, axis.max];
const centreOf = (axis: GridAxis, cell: number) => along(spanOf(axis), (cell + 0.5) / axis.cells);

export function planeOf({ results: { axes } }: Run, params: Params): Plane {
  const normal = axes.length === 3 ? (axes.find((axis) => axis.name === params.slice) ?? axes[2]) : undefined;
  const [across = axes[0], up = axes[0]] = axes.filter((axis) => axis !== normal);
  const plane = { across, up, domain: { x: spanOf(across), y: spanOf(up) } };
  if (!normal) return plane;
  const fraction = fractionOf(spanOf(normal), numbersIn(params.at, 1)?.[0] ?? focusOf(spanOf(normal)));
  const cell = clamp(Math.floor(fraction * normal.cells), 0, normal.cells - 1);
  return { ...plane, slice: { axis: normal, cell, position: centreOf(normal, cell) } };
}

export function windowOf({ across, up, slice }: Plane, view?: Box): Window {
  return { [across.name]: view?.x, [up.name]: view?.y, slice: slice?.axis.name, position: slice?.position };
}

/** A point of the plane, with a coordinate for each axis of the grid. */
export function inSpace({ slice }: Plane, point: Point): number[] {
  return slice ? point.toSpliced("xyz".indexOf(slice.axis.name), 0, slice.position) : [...point];
}

const FRAMES_AHEAD = 3;

/** The plane in the present frame and, if it was thinned and the user has zoomed in, a finer part of it. */
export function useLayers({ runs: [run], params, frame, playing }: FigureProps, plane: Plane, field: string) {
  const zoom = useSettled(params.zoom, 150);
  const load = async (wanted: number): Promise<[Layer, ...Layer[]]> => {
    const whole = await loadLayer(run, field, wanted, windowOf(plane));
    const view = boxParam({ zoom }, "zoom");
    const thinned = whole.nx < plane.across.cells || whole.ny < plane.up.cells;
    return view && thinned ? [whole, await loadLayer(run, field, wanted, windowOf(plane, view))] : [whole];
  };
  return useLoad([frame, field, plane, zoom], async () => {
    const layers = load(frame);
    const last = Math.min(frame + (playing ? FRAMES_AHEAD : 0), run.results.times.length - 1);
    // A failure here shows when that frame's turn comes.
    for (let ahead = frame + 1; ahead <= last; ahead++) load(ahead).catch(() => undefined);
    return { layers: await layers, frame, field, plane };
  });
}

export function noteOf(run: Run, { slice }: Plane, frame: number, field = ""): string {
  const [now, from = 0] = [timeOf(run, frame), run.resolved.output.average_from];
  const averaged =
    now > from
      ? `over ${formatNumber(from, 5)} to ${formatNumber(now, 5)} s`
      : `averaging starts at ${formatNumber(from, 5)} s`;
  const time = isAverage(field) ? averaged : timeText(now);
  return slice ? `${slice.axis.name} = ${formatNumber(slice.position)} m,  ${time}` : time;
}

/** All of a map's scene that does not depend on the field. */
export function mapFrame(
  run: Run,
  plane: Plane,
  params: Params,
): Pick<MapScene, "x" | "y" | "domain" | "view" | "trueShape" | "markers" | "shapes" | "lonLat"> {
  const { across, up, domain, slice } = plane;
  const gauges = (run.resolved.output.gauges ?? []).filter(
    (gauge) =>
      !slice ||
      Math.abs((gauge[slice.axis.name] ?? 0) - slice.position) <= length(spanOf(slice.axis)) / slice.axis.cells,
  );
  return {
    x: { label: across.name, units: "m" },
    y: { label: up.name, units: "m" },
    domain,
    view: boxParam(params, "zoom") ?? domain,
    trueShape: true,
    lonLat: run.results.lon_lat ?? undefined,
    shapes: slice ? [] : structuresOf(run.resolved as unknown as JsonObject, domain),
    markers: gauges.map((gauge) => ({ name: gauge.name, at: [gauge[across.name] ?? 0, gauge[up.name] ?? 0] })),
  };
}

export function setZoom(view: Box | undefined): void {
  setNumbers("zoom", view && [...view.x, ...view.y]);
}

export function SliceControl({ run, plane: { slice } }: { run: Run; plane: Plane }) {
  if (!slice) return null;
  return (
    <span class="inline">
      <Select
        label="Slice across"
        value={slice.axis.name}
        choices={run.results.axes.map(({ name }) => [name, name])}
        onChange={(name) => setParams({ slice: name, at: undefined, zoom: undefined, line: undefined })}
      />
      <input
        type="range"
        aria-label="Position of the slice"
        aria-valuetext={`${formatNumber(slice.position)} m`}
        min={0}
        max={slice.axis.cells - 1}
        value={slice.cell}
        onInput={(event) => setNumbers("at", [centreOf(slice.axis, event.currentTarget.valueAsNumber)])}
      />
    </span>
  );
}
