/** An interval, low end first. */
export type Span = readonly [number, number];
export type Point = readonly [number, number];

export interface Box {
  x: Span;
  y: Span;
}

export const length = (span: Span): number => span[1] - span[0];
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
export const along = (span: Span, fraction: number): number => span[0] + fraction * length(span);
export const fractionOf = (span: Span, value: number): number => (value - span[0]) / length(span);

/** Where waves usually start: 0, or the middle of a span that lacks it. */
export const focusOf = (span: Span): number => (span[0] <= 0 && span[1] >= 0 ? 0 : along(span, 0.5));

/** The lowest and highest finite value; inverted (infinite) if there is none. */
export function extent(values: ArrayLike<number>): Span {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    const value = values[i] as number;
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

export function union(spans: readonly Span[]): Span {
  return [Math.min(...spans.map((span) => span[0])), Math.max(...spans.map((span) => span[1]))];
}

/** A span that a scale can be drawn over, even if the values were all equal or absent. */
export function drawable(span: Span): Span {
  if (!(span[0] <= span[1])) return [0, 1];
  if (length(span) > 1e-12 * Math.abs(span[0])) return span;
  const margin = Math.abs(span[0]) * 0.05 || 1;
  return [span[0] - margin, span[1] + margin];
}

export function padded(span: Span, fraction: number): Span {
  return [along(span, -fraction), along(span, 1 + fraction)];
}

/** `span` moved, and cut if need be, to lie within `limits`. */
export function within(span: Span, limits: Span): Span {
  if (length(span) >= length(limits)) return limits;
  const low = clamp(span[0], limits[0], limits[1] - length(span));
  return [low, low + length(span)];
}

/** `span` scaled by `factor` about the value `fixed`. */
export function scaled(span: Span, factor: number, fixed: number): Span {
  return [fixed + (span[0] - fixed) * factor, fixed + (span[1] - fixed) * factor];
}

/** The step of 1, 2 or 5 times a power of ten that cuts `span` into about `count` parts. */
export function roundStep(span: Span, count: number): number {
  const rough = length(span) / Math.max(1, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((multiple) => multiple * power * 1.42 >= rough) ?? 10);
}

/** `span` widened to round numbers, by at most about a `count`-th of its length. */
export function roundedOut(span: Span, count: number): Span {
  const step = roundStep(span, count);
  return [Math.floor(span[0] / step + 1e-3) * step, Math.ceil(span[1] / step - 1e-3) * step];
}

export function multiplesWithin(span: Span, step: number): number[] {
  const first = Math.ceil(span[0] / step - 1e-6);
  const count = Math.floor(span[1] / step + 1e-6) - first + 1;
  return Array.from({ length: clamp(count || 0, 0, 100) }, (_, i) => (first + i) * step);
}

export function contains(box: Box, [x, y]: Point): boolean {
  return x >= box.x[0] && x <= box.x[1] && y >= box.y[0] && y <= box.y[1];
}

export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export const toDigits = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** The multiple of `step` nearest to `value`, without binary noise in its digits. */
export function roundedTo(value: number, step: number): number {
  return toDigits(Math.round(value / step) * step, 12);
}
