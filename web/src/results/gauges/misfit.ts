/** How far computed gauges are from measured ones, and the shift of the clock that brings them closest. */
import { extent, length, roundedTo, roundStep, union } from "../../lib/span";
import { interpolate } from "../../plot/raster";
import type { Series } from "./records";

export interface Pair {
  computed: Series;
  measured: Series;
}

export interface Misfit {
  /** Of the difference, in the gauge's units. */
  rms: number;
  /** Over the standard deviation of the measurements. */
  relative: number;
  /** The readings that were compared. */
  count: number;
}

/** Over the times that both records hold, once `shift` is added to the measured clock. It takes every `stride`-th reading. */
export function misfitOf(pairs: readonly Pair[], shift: number, stride = 1): Misfit {
  let [squares, spread, count] = [0, 0, 0];
  for (const { computed, measured } of pairs) {
    let [sum, sumOfSquares, taken] = [0, 0, 0];
    for (let i = 0; i < measured.x.length; i += stride) {
      const value = measured.y[i] as number;
      const error = interpolate(computed.x, computed.y, (measured.x[i] as number) + shift) - value;
      if (Number.isNaN(error)) continue;
      squares += error * error;
      sum += value;
      sumOfSquares += value * value;
      taken++;
    }
    spread += taken && sumOfSquares - (sum * sum) / taken;
    count += taken;
  }
  return { rms: Math.sqrt(squares / count), relative: Math.sqrt(squares / spread), count };
}

/** The time in which a record changes by its standard deviation: a period over 2π, for a sine. */
function timeScale({ x, y }: Series): number {
  const known = y.filter(Number.isFinite);
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  const spread = known.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const change = y.reduce((sum, value, i) => sum + ((value - (y[i - 1] ?? value)) ** 2 || 0), 0);
  return (Math.sqrt(spread / change) * length(extent(x))) / x.length;
}

const MOST_TRIALS = 20_000;
/** Readings, over all gauges, that a trial of the first scan compares. */
const SCANNED_READINGS = 600;
/** Regular waves fit nearly as well a period earlier or later, so several dips of the scan are followed down. */
const DIPS_FOLLOWED = 12;

function goldenMinimum(cost: (at: number) => number, from: number, to: number): number {
  let [low, high] = [from, to];
  for (let round = 0; round < 18; round++) {
    const step = 0.618 * (high - low);
    if (cost(high - step) < cost(low + step)) high = low + step;
    else low = high - step;
  }
  return (low + high) / 2;
}

/** The one shift with the least misfit over all gauges, among those that leave half of the shorter record in common. */
export function bestShift(pairs: readonly Pair[]): number | undefined {
  const [computed, measured] = [
    union(pairs.map((pair) => extent(pair.computed.x))),
    union(pairs.map((pair) => extent(pair.measured.x))),
  ];
  const common = Math.min(length(computed), length(measured)) / 2;
  const [earliest, latest] = [computed[0] + common - measured[1], computed[1] - common - measured[0]];
  const quickest = Math.min(...pairs.map((pair) => timeScale(pair.computed) || Infinity));
  const step = Math.max(Math.min(quickest / 2, common / 10), (latest - earliest) / MOST_TRIALS);
  if (!(step > 0 && latest > earliest)) return undefined;
  const readings = pairs.reduce((sum, pair) => sum + pair.measured.x.length, 0) * ((2 * common) / length(measured));
  const cost = (shift: number, stride: number) => {
    const { relative } = misfitOf(pairs, shift, stride);
    return Number.isNaN(relative) ? Infinity : relative ** 2;
  };
  const scan = Array.from({ length: Math.floor((latest - earliest) / step) + 1 }, (_, i) => earliest + i * step).map(
    (shift) => ({ shift, cost: cost(shift, Math.ceil(readings / SCANNED_READINGS)) }),
  );
  const byCost = (a: { cost: number }, b: { cost: number }) => a.cost - b.cost;
  const fine = Math.ceil(readings / (20 * SCANNED_READINGS));
  // A dip's depth is that of the parabola through its three trials, since the scan seldom hits its bottom.
  const dips = scan.flatMap(({ shift, cost: here }, i) => {
    const [before, after] = [scan[i - 1]?.cost ?? Infinity, scan[i + 1]?.cost ?? Infinity];
    return here < before && here <= after
      ? { shift, cost: here - ((after - before) ** 2 / (8 * (before + after - 2 * here)) || 0) }
      : [];
  });
  const [best] = dips
    .sort(byCost)
    .slice(0, DIPS_FOLLOWED)
    .map((dip) => goldenMinimum((shift) => cost(shift, fine), dip.shift - step, dip.shift + step))
    .map((shift) => ({ shift, cost: cost(shift, 1) }))
    .sort(byCost);
  return best && roundedTo(best.shift, roundStep([0, step], 100));
}
