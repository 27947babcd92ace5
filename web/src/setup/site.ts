/** The place of a job before it runs, as the server draws it. */
import { ApiError, asText, request } from "../api/client";
import { decodeFrame, dryLand, type Frame } from "../api/frames";
import type { Fault, ResolvedJob } from "../api/types";
import { type Json, type JsonObject, numberAt, valueAt } from "../lib/json";
import { type Box, focusOf, toDigits } from "../lib/span";
import type { Quantity } from "../plot/axes";
import { cellAt, type Layer, type Raster } from "../plot/raster";
import { type Edge, isLine, pointOn } from "./edges";

export interface Site {
  /** Of no height in 1-D. */
  domain: Box;
  /** Of the slice, in 3-D. */
  z?: number;
  level: Layer;
  quantity: Quantity;
  /** The bed, or the void fraction, unless it is the same everywhere. */
  medium?: { frame: Frame; quantity: Quantity };
  depths?: Raster;
  /** The cells in which the bed's file has no data. */
  holes?: number;
}

const BED = { label: "bed", units: "m" };
const SURFACE = { label: "surface", units: "m" };

async function loadField(job: JsonObject, field: string, position?: number): Promise<Frame> {
  const size = valueAt(job, "/grid/y") || valueAt(job, "/grid/lon") ? 400 : 4000;
  const bytes = await request("POST", "jobs/preview", { body: job, query: { field, size, position, lenient: 1 } });
  // A refusal is JSON. A frame starts with its header's length, a multiple of 4, which "{" is not.
  if (new Uint8Array(bytes)[0] !== "{".charCodeAt(0)) return decodeFrame(bytes);
  const { errors }: { errors: Fault[] } = JSON.parse(asText(bytes));
  throw new ApiError(422, "The initial state cannot be drawn.", errors);
}

function domainOf({ x, y, ny }: Frame): Box {
  const tidy = ([low, high]: Box["x"]) => [toDigits(low, 12), toDigits(high, 12)] as const;
  return { x: tidy(x), y: ny === 1 ? [0, 0] : tidy(y) };
}

export async function loadSite(job: JsonObject, resolved: ResolvedJob): Promise<Site> {
  const { z } = resolved.grid;
  const load = (field: string) => loadField(job, field, z && focusOf([z.min, z.max]));
  const water = resolved.model.type === "sgn";
  const [name, property] = water ? ["surface", "bed"] : ["pressure", "void_fraction"];
  const level = await load(name);
  const frame = typeof resolved.model[property] === "number" ? undefined : await load(property);
  const depths = water ? await load("h") : undefined;
  return {
    domain: domainOf(level),
    z: level.slice?.position,
    level: { ...level, land: depths && dryLand(depths.values, level.values, 0) },
    quantity: water ? SURFACE : { label: name, units: "Pa" },
    medium: frame && { frame, quantity: water ? BED : { label: "void fraction", units: "" } },
    depths,
  };
}

/** Above any land, so that the bed can be drawn whatever the job's own water is. */
const FLOODED = 9000;

/**
 * The bed of a job that was refused for its bed, if holes are the cause. The server draws it twice, with two values
 * in the holes, and the cells that differ are the ones without data.
 */
export async function loadHoles(job: JsonObject): Promise<Site | undefined> {
  const [lowest, ...above] = [valueAt(job, "/model/bed")].flat() as JsonObject[];
  const filled = (fill: number) => {
    const bed: Json = above.length ? [{ ...lowest, fill }, ...above] : { ...lowest, fill };
    return loadField(
      { model: { type: "sgn", bed }, grid: job.grid, initial: { surface: FLOODED }, time: { end: 1 } },
      "bed",
    );
  };
  try {
    const [low, high] = [await filled(-1), await filled(1)];
    const bed = low.values.map((height, i) => (height === high.values[i] ? height : Number.NaN));
    const still = numberAt(job, "/initial/surface") ?? 0;
    const level = {
      ...low,
      values: bed.map((height) => Math.max(height, still)),
      land: bed.map((height) => (height >= still ? height : Number.NaN)),
    };
    const holes = bed.filter(Number.isNaN).length;
    return holes
      ? {
          domain: domainOf(low),
          level,
          quantity: SURFACE,
          medium: { frame: { ...low, values: bed }, quantity: BED },
          holes,
        }
      : undefined;
  } catch (error) {
    // Some other fault stands in the way, and the check reports it.
    if (error instanceof ApiError && error.status === 422) return undefined;
    throw error;
  }
}

/** The mean depth of the wet part of an edge; NaN if there is none. */
export function depthAlong({ domain, depths }: Site, edge: Edge): number {
  if (!depths) return Number.NaN;
  if (isLine(domain)) return depths.values.at(-edge.side) || Number.NaN;
  const cells = Array.from({ length: 50 }, (_, i) =>
    cellAt({ ...depths, ...domain }, pointOn(domain, edge, (i + 0.5) / 50)),
  );
  const wet = cells.map((cell) => depths.values[cell?.index ?? -1] ?? 0).filter((depth) => depth > 0);
  return wet.reduce((sum, depth) => sum + depth, 0) / wet.length;
}
