/** The cell size, sponges and length of run that a job's waves call for. */
import type { Sea } from "../api/types";
import { formatNumber } from "../lib/format";
import { type JsonObject, numberAt, valueAt, withValue } from "../lib/json";
import { clamp, extent, length, roundedTo, roundStep, toDigits } from "../lib/span";
import { groupSpeed, wavelength } from "../theory/linearWaves";
import { boundaryAt, type Edge, edgesOf, isLine, seaAt, typeAt, withBoundaryKey } from "./edges";
import { depthAlong, type Site } from "./site";

export interface Suggestion {
  text: string;
  applied: (job: JsonObject) => JsonObject;
}

interface Waves {
  edge: Edge;
  depth: number;
  height: number;
  period: number;
  /** A series may be a single wave, whose period tells neither how long to run nor how coarse the bed may be. */
  kind: "regular" | "random" | "series";
}

/** A flume can afford the cells that its waves' harmonics need. */
const CELLS_PER_WAVE = { line: 60, map: 20 };
/** Under long waves it is the bed that needs the cells. */
const FEWEST_CELLS = 60;
const SPONGE_WAVELENGTHS = 1.5;
const PERIODS_AVERAGED = { regular: 20, random: 100 };
/** Waves are resolved down to this many heights of depth, near where they break. */
const SHALLOWEST_IN_HEIGHTS = 2.5;
const FRAMES = { line: 500, map: 200 };

function wavesOf(job: JsonObject, site: Site, seas: readonly Sea[]): Waves[] {
  return edgesOf(site.domain).flatMap((edge) => {
    const boundary = boundaryAt(job, edge);
    const sea = seaAt(seas, edge);
    const height = numberAt(boundary, "/height") ?? sea?.hm0 ?? 0;
    const period = numberAt(boundary, "/period") || (sea?.peak_period ?? 0);
    const depth = depthAlong(site, edge);
    const isRegular =
      valueAt(boundary, "/file") === undefined && (valueAt(boundary, "/kind") ?? "regular") === "regular";
    const kind = valueAt(boundary, "/elevation") !== undefined ? "series" : isRegular ? "regular" : "random";
    return typeAt(job, edge) === "waves" && period > 0 && depth > 0 ? { edge, depth, height, period, kind } : [];
  });
}

function withCellSize(job: JsonObject, { domain }: Site, size: number): JsonObject {
  if (valueAt(job, "/grid/lon")) return withValue(job, "/grid/cell", size);
  const axes = isLine(domain) ? (["x"] as const) : (["x", "y"] as const);
  return axes.reduce(
    (next, axis) => withValue(next, `/grid/${axis}/cells`, Math.max(8, Math.round(length(domain[axis]) / size))),
    job,
  );
}

/** For the waves of the shortest period, if there are several wave makers. */
export function suggestionsFor(job: JsonObject, site: Site, seas: readonly Sea[]): Suggestion[] {
  const [waves] = wavesOf(job, site, seas).sort((a, b) => a.period - b.period);
  if (!waves || !site.depths) return [];
  const { edge, depth, height, period, kind } = waves;
  const gravity = numberAt(job, "/model/gravity") ?? 9.81;
  const [leastDepth] = extent(site.depths.values);
  const shallow = clamp(Math.max(leastDepth, SHALLOWEST_IN_HEIGHTS * height), depth / 20, depth);
  const shape = isLine(site.domain) ? "line" : "map";
  const perWave = CELLS_PER_WAVE[shape];
  const span = length(site.domain[edge.axis]);
  const size = toDigits(wavelength(gravity, shallow, period) / perWave, 2);
  const present = numberAt(job, "/grid/cell") ?? span / (numberAt(job, `/grid/${edge.axis}/cells`) ?? 1);
  const isTooCoarse = size > present && (kind === "series" || size > span / FEWEST_CELLS);
  const cells = {
    text: `Cells of ${formatNumber(size)} m, which is ${perWave} to a wavelength in ${formatNumber(shallow, 2)} m of water`,
    applied: (next: JsonObject) => withCellSize(next, site, size),
  };

  const sponges = edgesOf(site.domain)
    .filter((other) => typeAt(job, other) === "sponge")
    .map((other) => {
      const wanted = SPONGE_WAVELENGTHS * wavelength(gravity, depthAlong(site, other) || depth, period);
      const width = toDigits(Math.min(wanted, length(site.domain[other.axis]) / 3), 2);
      return {
        text: `A sponge ${formatNumber(width)} m wide at the ${other.side ? "high" : "low"} end of ${other.axis}`,
        applied: (next: JsonObject) => withBoundaryKey(next, other, "width", width),
      };
    });

  // The waves rise for two periods, and then cross the domain and come back.
  const crossing = span / groupSpeed(gravity, (depth + shallow) / 2, period);
  const step = roundStep([0, period], 1);
  const roundedUp = (time: number) => roundedTo(Math.ceil(time / step) * step, step);
  const from = roundedUp(2 * period + 2 * crossing);
  const periods = PERIODS_AVERAGED[kind === "regular" ? "regular" : "random"];
  const end = roundedUp(from + periods * period);
  const time = {
    text: `A run of ${formatNumber(end, 7)} s, with ${periods} periods averaged from ${formatNumber(from, 7)} s on`,
    applied: (next: JsonObject) => {
      const timed = withValue(withValue(next, "/time/end", end), "/output/average_from", from);
      return valueAt(next, "/output/frames") || valueAt(next, "/output/interval")
        ? timed
        : withValue(timed, "/output/frames", FRAMES[shape]);
    },
  };

  const alpha = {
    text: "α = 1.159, for the speed of short waves",
    applied: (next: JsonObject) => withValue(next, "/model/dispersion_alpha", 1.159),
  };
  const breaking = {
    text: "Breaking, since the waves reach shallow water",
    applied: (next: JsonObject) => withValue(next, "/model/breaking", true),
  };
  const physics = [
    ...(valueAt(job, "/model/dispersion_alpha") === undefined && valueAt(job, "/model/dispersion") !== false
      ? [alpha]
      : []),
    ...(leastDepth < SHALLOWEST_IN_HEIGHTS * height ? [breaking] : []),
  ];
  const changes = ({ applied }: Suggestion) => JSON.stringify(applied(job)) !== JSON.stringify(job);
  return [...(isTooCoarse ? [] : [cells]), ...sponges, ...(kind === "series" ? [] : [time]), ...physics].filter(
    changes,
  );
}
