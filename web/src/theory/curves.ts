/** The exact or theoretical curves that a job has, found from its set-up. */
import type { ResolvedJob } from "../api/types";
import { along, length, type Span } from "../lib/span";
import type { Curve } from "../plot/lines";
import { centres } from "../plot/raster";
import { damBreak, shallowWaterDamBreak } from "./damBreak";
import { bubbleSoliton, type SolitaryWave, waterSoliton } from "./solitons";

/** Curves of a field at a time, over a range of x. */
export type Theory = (field: string, time: number, view: Span) => Curve[];

const POINTS = 2000;
const allNumbers = (values: unknown[]): values is number[] => values.every((value) => typeof value === "number");

function sampled(name: string, view: Span, valueAt: (x: number) => number): Curve {
  const x = centres(view, POINTS);
  return { name, x, y: x.map(valueAt), style: "theory" };
}

interface Rest {
  wave: (amplitude: number) => SolitaryWave;
  /** What each field reads where there is no wave. */
  levels: Record<string, number>;
}

function uniformRest({ model, initial }: ResolvedJob): Rest | undefined {
  if (model.type === "sgn") {
    const given = [model.gravity, model.bed, initial.surface];
    if (!allNumbers(given) || model.dispersion === false || (model.dispersion_alpha ?? 1) !== 1 || model.manning)
      return undefined;
    const [gravity = 0, bed = 0, surface = 0] = given;
    return {
      wave: (amplitude) => waterSoliton(gravity, surface - bed, amplitude),
      levels: { surface, h: surface - bed },
    };
  }
  const given = [
    model.liquid_density,
    model.gas_density,
    model.gamma,
    model.bubble_radius,
    model.void_fraction,
    model.rest_pressure,
  ];
  if (!allNumbers(given) || (initial.pressure ?? model.rest_pressure) !== model.rest_pressure) return undefined;
  const [liquidDensity = 0, gasDensity = 0, gamma = 0, radius = 0, voidFraction = 0, pressure = 0] = given;
  const mixture = { liquidDensity, gasDensity, gamma, radius, voidFraction, pressure };
  return { wave: (amplitude) => bubbleSoliton(mixture, amplitude), levels: { pressure } };
}

function solitonTheory(job: ResolvedJob, domain: Span): Theory | undefined {
  const rest = uniformRest(job);
  const solitons = job.initial.solitons ?? [];
  if (!rest || solitons.some(({ direction = 0 }) => direction % 180 !== 0)) return undefined;
  const waves = solitons.map(({ x, amplitude, direction = 0 }) => ({
    x,
    sign: direction % 360 ? -1 : 1,
    ...rest.wave(amplitude),
  }));
  const period = [job.boundaries.x].flat().includes("periodic") ? length(domain) : 0;
  const name = waves.length === 1 ? "exact solitary wave" : "solitary waves, had they not met";
  return (field, time, view) => {
    const level = field === "u" ? 0 : rest.levels[field];
    if (level === undefined) return [];
    const sum = (x: number) =>
      waves.reduce((total, wave) => {
        const distance = x - wave.x - wave.sign * wave.speed * time;
        const here = wave.at(period ? distance - period * Math.round(distance / period) : distance);
        return total + (field === "u" ? wave.sign * here.velocity : here.level);
      }, level);
    return [sampled(name, view, sum)];
  };
}

/** A dam break is a first frame that falls, or rises, from one level to another within a tenth of the domain. */
function damTheory({ model }: ResolvedJob, domain: Span, surface: ArrayLike<number>): Theory | undefined {
  const given = [model.gravity, model.bed];
  if (model.type !== "sgn" || !allNumbers(given) || model.manning) return undefined;
  const [gravity = 0, bed = 0] = given;
  const depths = Array.from(surface, (level) => level - bed);
  const [left = 0, right = 0] = [depths[0], depths.at(-1)];
  const shares = depths.map((depth) => (depth - right) / (left - right));
  const falling = shares.every((share, i) => share <= (shares[i - 1] ?? 1) + 1e-4);
  if (!falling || shares.filter((share) => share > 0.01 && share < 0.99).length > shares.length / 10) return undefined;
  const dam = along(domain, shares.reduce((sum, share) => sum + share) / shares.length);
  const [deep, shallow, sign] = [Math.max(left, right), Math.min(left, right), Math.sign(left - right)];
  const shown = (field: string, state: { depth: number; velocity: number }) =>
    field === "u" ? sign * state.velocity : state.depth + (field === "surface" ? bed : 0);

  const exact = shallowWaterDamBreak(gravity, deep, shallow);
  const { plateau, leadingWave } = damBreak(gravity, deep, shallow);
  const line = (name: string, y: number, colour?: number): Curve => ({
    name,
    x: domain,
    y: [y, y],
    style: "theory",
    colour,
  });
  if (model.dispersion !== false && shallow <= 0) return undefined;
  return (field, time, view) => {
    if (!["surface", "h", "u"].includes(field)) return [];
    if (model.dispersion === false)
      return [sampled("exact solution", view, (x) => shown(field, exact((sign * (x - dam)) / time)))];
    const crest = line("leading wave, theory", shown(field, { depth: shallow + leadingWave, velocity: 0 }), 7);
    return [line("plateau, theory", shown(field, plateau)), ...(field === "u" ? [] : [crest])];
  };
}

/** `firstSurface` is the surface of frame 0, for a 1-D job. */
export function theoryOf(job: ResolvedJob, firstSurface: ArrayLike<number> | undefined): Theory | undefined {
  const { x, geometry } = job.grid;
  if (!x || geometry !== "cartesian" || (job.initial.u ?? 0) !== 0) return undefined;
  if (job.initial.solitons?.length) return solitonTheory(job, [x.min, x.max]);
  return firstSurface && damTheory(job, [x.min, x.max], firstSurface);
}
