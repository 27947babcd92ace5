import FFT from "fft.js";
import { extent } from "../../lib/span";
import type { Series } from "./records";

const FEWEST_READINGS = 32;

/**
 * The variance density against frequency of evenly spaced readings from the time `from` on, by Welch's method with
 * Hann windows that overlap by three quarters. A gap, where the gauge was dry, counts as the lowest reading.
 */
export function spectrumOf({ x, y }: Series, from: number, windowsInRecord: number): Series | undefined {
  const first = x.findIndex((time) => time >= from);
  const readings = first < 0 ? [] : y.slice(first);
  const [lowest] = extent(readings);
  if (readings.length < FEWEST_READINGS || !Number.isFinite(lowest)) return undefined;
  const interval = (x[first + 1] as number) - (x[first] as number);
  const count = Math.max(FEWEST_READINGS, Math.floor(readings.length / windowsInRecord));
  // Padding with zeros draws a peak smoothly, and leaves its area as it is.
  const size = 2 ** Math.ceil(Math.log2(2 * count));
  const fft = new FFT(size);
  const transform: number[] = fft.createComplexArray();
  const taper = Array.from({ length: count }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / count) ** 2);
  const power = new Array<number>(size / 2).fill(0);
  let windows = 0;
  for (let start = 0; start + count <= readings.length; start += Math.floor(count / 4), windows++) {
    const part = readings.slice(start, start + count).map((value) => (Number.isNaN(value) ? lowest : value));
    const mean = part.reduce((sum, value, i) => sum + value * (taper[i] as number), 0) / (count / 2);
    const input = new Float64Array(size);
    input.set(part.map((value, i) => (value - mean) * (taper[i] as number)));
    fft.realTransform(transform, input);
    for (const k of power.keys())
      (power[k] as number) += (transform[2 * k] as number) ** 2 + (transform[2 * k + 1] as number) ** 2;
  }
  // The squares of a Hann window sum to 3/8 of its length, and negative frequencies double the density.
  const scale = (2 * interval) / ((3 / 8) * count * windows);
  return { x: power.map((_, k) => k / (size * interval)), y: power.map((value) => value * scale) };
}

/** The frequency below which `share` of a spectrum's variance lies. */
export function frequencyHolding({ x, y }: Series, share: number): number {
  let left = share * y.reduce((sum, value) => sum + value, 0);
  for (const [k, value] of y.entries()) {
    left -= value;
    if (left <= 0) return x[k] as number;
  }
  return x.at(-1) ?? 0;
}
