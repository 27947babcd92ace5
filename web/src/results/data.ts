/** Frames and sections of a run, fetched once and kept while memory allows. */
import { asText, path, type Query, request } from "../api/client";
import { decodeFrame, dryLand, type Frame } from "../api/frames";
import type { AxisName } from "../api/types";
import type { Span } from "../lib/span";
import { parseCsv } from "../lib/table";
import { centres, contour, type Layer } from "../plot/raster";
import { isRunningMap, landFields, storedFields } from "./fields";
import { fieldOf, type Run, timeOf } from "./run";

const CACHE_BYTES = 400e6;
const cache = new Map<string, { value: Promise<unknown>; bytes: number }>();
let cachedBytes = 0;

/** The least recently used entries go first. A failure is not kept. */
function cached<T>(key: unknown, load: () => Promise<T>, sizeOf: (value: T) => number): Promise<T> {
  const name = JSON.stringify(key);
  const known = cache.get(name);
  const entry = known ?? { value: load(), bytes: 0 };
  cache.delete(name);
  cache.set(name, entry);
  const value = entry.value as Promise<T>;
  const admit = (loaded: T) => {
    if (cache.get(name) !== entry) return;
    entry.bytes = sizeOf(loaded);
    cachedBytes += entry.bytes;
    for (const [oldest, { bytes }] of cache) {
      if (cachedBytes <= CACHE_BYTES) break;
      cache.delete(oldest);
      cachedBytes -= bytes;
    }
  };
  if (!known) value.then(admit, () => cache.delete(name));
  return value;
}

/** A part of the domain: ranges along its axes and, in 3-D, a plane. */
export type Window = Partial<Record<AxisName, Span>> & { slice?: AxisName; position?: number };

function windowQuery({ x, y, z, ...plane }: Window): Query {
  return { x: x?.join(":"), y: y?.join(":"), z: z?.join(":"), ...plane };
}

function loadFrame(run: Run, field: string, wanted: number, window: Window, size: number): Promise<Frame> {
  const frame = fieldOf(run, field)?.steady ? 0 : wanted;
  const route = path`jobs/${run.job.id}/frames/${frame}/${field}`;
  const query = { ...windowQuery(window), size };
  const load = async () => decodeFrame(await request("GET", route, { query }));
  return cached([route, query, timeOf(run, frame)], load, ({ values }) => values.byteLength);
}

/** A depth from surface − bed needs exact values, which the server sends for up to 512² of them. */
function layerSize(run: Run): number {
  const land = landFields(run, "");
  return land ? (land.depth === "h" ? 680 : 480) : 800;
}

/** A plane of a stored field, on the same lattice as every other of that window. */
export function loadPlane(run: Run, field: string, frame: number, window: Window): Promise<Frame> {
  return loadFrame(run, field, frame, window, layerSize(run));
}

async function loadLand(run: Run, shown: string, frame: number, window: Window): Promise<Float32Array | undefined> {
  const land = landFields(run, shown);
  if (!land) return undefined;
  const [level, ground] = await Promise.all([
    loadPlane(run, land.depth, frame, window),
    loadPlane(run, land.ground, frame, window),
  ]);
  const depths = land.depth === "h" ? level.values : level.values.map((top, i) => top - (ground.values[i] as number));
  return dryLand(depths, ground.values, run.results.dry_depth);
}

/** A running map is drawn on the land too, wherever the water has been. */
async function loadRunningMap(run: Run, field: string, frame: number, window: Window): Promise<Layer> {
  const [shore, parts] = await Promise.all([
    loadLand(run, field, 0, window),
    Promise.all(storedFields(run, field).map((name) => loadPlane(run, name, frame, window))),
  ]);
  const [first, second] = parts as [Frame, Frame?];
  const values = second ? first.values.map((u, i) => Math.hypot(u, second.values[i] as number)) : first.values;
  const land = shore?.map((ground, i) => (values[i] ? Number.NaN : ground));
  if (field !== "flood_depth") return { ...first, values, land };
  const isSea = (i: number) => Number.isNaN(shore?.[i] ?? Number.NaN);
  const sea = values.map((depth, i) => (isSea(i) ? -depth : Number.NaN));
  return { ...first, values: values.map((depth, i) => (isSea(i) ? Number.NaN : depth)), land, sea };
}

/** A plane of a field with its land, in under 2 MB however large the grid. */
export function loadLayer(run: Run, field: string, frame: number, window: Window): Promise<Layer> {
  if (!isRunningMap(field) && !landFields(run, field)) return loadPlane(run, field, frame, window);
  const load = async (): Promise<Layer> => {
    if (isRunningMap(field)) return loadRunningMap(run, field, frame, window);
    const [layer, land] = await Promise.all([
      loadPlane(run, field, frame, window),
      loadLand(run, field, frame, window),
    ]);
    return { ...layer, land };
  };
  return cached(["layer", run.job.id, field, timeOf(run, frame), window], load, (layer) => 3 * layer.values.byteLength);
}

/** Where the bed meets still water, or without a level surface and a stored bed, the edge of the cells that start wet. */
export async function loadShoreline(run: Run, window: Window): Promise<Float64Array | undefined> {
  const land = await loadLand(run, "", 0, window);
  if (!land) return undefined;
  const level = run.resolved.initial.surface;
  const ground = await loadPlane(run, landFields(run, "")?.ground ?? "h", 0, window);
  if (typeof level === "number" && fieldOf(run, "bed")) return contour(ground, level);
  return contour({ ...ground, values: land.map((height) => Number(Number.isFinite(height))) }, 0.5);
}

export async function loadHistory(run: Run, field: string, window: Window): Promise<Layer> {
  const query = { ...windowQuery(window), size: 1000 };
  const load = async (name: string) =>
    decodeFrame(await request("GET", path`jobs/${run.job.id}/history/${name}`, { query }));
  const layer = await load(field);
  const land = landFields(run, "surface");
  if (land?.depth !== "h") return layer;
  const [depth, ground] = await Promise.all([load("h"), field === land.ground ? layer : load(land.ground)]);
  // A frame that arrived between the requests leaves them unlike until the next load.
  return depth.ny === layer.ny && ground.ny === layer.ny
    ? { ...layer, land: dryLand(depth.values, ground.values, run.results.dry_depth) }
    : layer;
}

/** A line through the domain. Distances along it count from `start`. */
export interface Cut {
  from: number[];
  to: number[];
  start: number;
}

export interface Profile {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
}

export const PROFILE_POINTS = 16000;

/** A field of a 1-D run, or of any other along `cut`. */
export async function loadProfile(
  run: Run,
  field: string,
  frame: number,
  cut: Cut | undefined,
  zoom?: Span,
): Promise<Profile> {
  if (!cut) {
    const thinned = run.results.axes[0].cells > PROFILE_POINTS;
    const { x, nx, values } = await loadFrame(run, field, frame, { x: thinned ? zoom : undefined }, PROFILE_POINTS);
    return { x: centres(x, nx), y: values };
  }
  const route = path`jobs/${run.job.id}/section.csv`;
  const query = { field, frame, from: cut.from.join(","), to: cut.to.join(",") };
  const load = async () => {
    const { columns } = parseCsv(asText(await request("GET", route, { query })));
    return { x: (columns[0] ?? []).map((distance) => cut.start + distance), y: columns.at(-1) ?? [] };
  };
  return cached([route, query, cut.start, timeOf(run, frame)], load, ({ x }) => 16 * x.length);
}
