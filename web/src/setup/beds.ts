/** What follows from choosing a bed. */

import type { Axis, InputFile } from "../api/types";
import { isObject, type JsonObject, listAt, valueAt, withValue } from "../lib/json";
import { toDigits } from "../lib/span";

export const STARTER: JsonObject = {
  name: "A hump of water",
  model: { type: "sgn" },
  grid: { x: { min: -50, max: 50, cells: 500 } },
  initial: { surface: "1 + 0.4 * exp(-(x / 4)^2)" },
  time: { end: 12 },
};

/** The most cells along a side of a fitted map, and the cells of a fitted profile, whose file may hold only corners. */
const FITTED_CELLS = 500;

/** A grid over a file's extent in metres, with a cell for each value if that is affordable. */
export function gridOver({ description: { grid } }: InputFile): JsonObject | undefined {
  if (!grid) return undefined;
  const { x, y } = grid;
  const withCells = ({ min, max }: Axis, cells: number) => ({ min: toDigits(min, 12), max: toDigits(max, 12), cells });
  if (!y) return { x: withCells(x, FITTED_CELLS) };
  const thinning = Math.max(1, Math.max(x.cells, y.cells) / FITTED_CELLS);
  const thinned = (axis: Axis) => withCells(axis, Math.max(8, Math.round(axis.cells / thinning)));
  return { ...(grid.crs && { crs: grid.crs }), x: thinned(x), y: thinned(y) };
}

const isUntouched = (job: JsonObject, pointer: string) =>
  JSON.stringify(valueAt(job, pointer)) === JSON.stringify(valueAt(STARTER, pointer));

/** The new job's hump stands on a bed at 0, so it goes when another bed comes. */
export function withoutStarterHump(job: JsonObject): JsonObject {
  if (!valueAt(job, "/model/bed") || !isUntouched(job, "/initial/surface")) return job;
  return withValue(withValue(job, "/initial/surface", 0), "/name", isUntouched(job, "/name") ? undefined : job.name);
}

/** After `file` was chosen as the bed: the water is still at 0, and a new job takes the file's extent and name. */
export function startedFromBed(job: JsonObject, file: InputFile): JsonObject {
  const fitted = isUntouched(job, "/grid") ? { ...job, grid: gridOver(file) ?? job.grid } : job;
  const { name = file.name.replace(/\.\w+$/, ""), ...rest } = withoutStarterHump(fitted);
  return { name, ...rest };
}

/** A level that was a depth over the flat bed at 0 would now be a flood. */
export function withFirstBed(before: JsonObject, after: JsonObject): JsonObject {
  const isFirstFile = !valueAt(before, "/model/bed") && isObject(valueAt(after, "/model/bed"));
  const isLevel = typeof valueAt(after, "/initial/surface") === "number";
  return isFirstFile && isLevel ? withValue(after, "/initial/surface", 0) : withoutStarterHump(after);
}

const MAPS = ["wave_height", "mean_surface", "mean_u", "mean_v", "max_surface", "max_depth"];

/** The fields that the maps of a coast or a flume need, with those that the job names; undefined for other jobs. */
export function fieldsWithMaps(job: JsonObject): string[] | undefined {
  const hasBed = !["undefined", "number"].includes(typeof valueAt(job, "/model/bed"));
  const boundaries = ["x", "y"].flatMap((axis) => [valueAt(job, `/boundaries/${axis}`)].flat());
  const isForced = boundaries.some((boundary) =>
    ["waves", "level", "inflow"].includes(String(valueAt(boundary, "/type"))),
  );
  if (valueAt(job, "/model/type") !== "sgn" || !(hasBed || isForced)) return undefined;
  const isMap = valueAt(job, "/grid/y") ?? valueAt(job, "/grid/lon");
  const named = listAt(job, "/output/fields").map(String);
  const wanted = [
    ...(named.length ? named : ["u", "v"]),
    "h",
    "surface",
    ...(hasBed || valueAt(job, "/model/bed_motion") ? ["bed"] : []),
    ...MAPS,
  ];
  return [...new Set(wanted)].filter((name) => isMap || !["v", "mean_v"].includes(name));
}

export function withMaps(job: JsonObject): JsonObject {
  const fields = fieldsWithMaps(job);
  return fields ? withValue(job, "/output/fields", fields) : job;
}
