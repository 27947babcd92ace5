import { along, type Box, clamp, contains, fractionOf, length, type Point, type Span } from "../lib/span";

/** Values on a lattice, x fastest and y upward. The box holds the outer edges of its cells. */
export interface Raster extends Box {
  nx: number;
  ny: number;
  values: Float32Array;
}

/** A field with the land in it. */
export interface Layer extends Raster {
  /** The height of the ground where it is dry, and NaN where it is wet. */
  land?: Float32Array;
  /** The height of the bed where the sea is only a backdrop to the field, and NaN elsewhere. */
  sea?: Float32Array;
}

/** A scene as text, without the values of its rasters: a cheap way to tell whether all else is as it was. */
export function settingsOf(scene: object): string {
  return JSON.stringify(scene, (_, value) => (ArrayBuffer.isView(value) ? undefined : value));
}

export function centres(span: Span, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) => span[0] + ((i + 0.5) * length(span)) / count);
}

export function cellAt(raster: Raster, [x, y]: Point): { index: number; centre: Point } | undefined {
  const [across, up] = [fractionOf(raster.x, x), fractionOf(raster.y, y)];
  if (!(across >= 0 && across <= 1 && up >= 0 && up <= 1)) return undefined;
  const i = clamp(Math.floor(across * raster.nx), 0, raster.nx - 1);
  const j = clamp(Math.floor(up * raster.ny), 0, raster.ny - 1);
  return {
    index: j * raster.nx + i,
    centre: [
      raster.x[0] + ((i + 0.5) * length(raster.x)) / raster.nx,
      raster.y[0] + ((j + 0.5) * length(raster.y)) / raster.ny,
    ],
  };
}

/** ln(1 + 2 gain |∇f|), by central differences, one-sided at the edges. */
export function schlieren(raster: Raster, gain = 1): Raster {
  const { nx, ny, values } = raster;
  const [dx, dy] = [length(raster.x) / nx, length(raster.y) / ny];
  const result = new Float32Array(values.length);
  for (let j = 0; j < ny; j++) {
    const [below, above] = [Math.max(j - 1, 0), Math.min(j + 1, ny - 1)];
    const perY = above > below ? 1 / ((above - below) * dy) : 0;
    for (let i = 0; i < nx; i++) {
      const left = Math.max(i - 1, 0);
      const right = Math.min(i + 1, nx - 1);
      const slopeX = ((values[j * nx + right] as number) - (values[j * nx + left] as number)) / ((right - left) * dx);
      const slopeY = ((values[above * nx + i] as number) - (values[below * nx + i] as number)) * perY;
      result[j * nx + i] = Math.log(1 + 2 * gain * Math.sqrt(slopeX * slopeX + slopeY * slopeY));
    }
  }
  return { ...raster, values: result };
}

/** Linear interpolation in a curve whose x rises; NaN outside it. */
export function interpolate(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number {
  let [low, high] = [0, xs.length - 1];
  if (!(x >= (xs[low] as number) && x <= (xs[high] as number))) return Number.NaN;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((xs[middle] as number) <= x) low = middle;
    else high = middle;
  }
  const [x0, x1, y0, y1] = [xs[low], xs[high], ys[low], ys[high]] as [number, number, number, number];
  if (x === x0) return y0;
  return x === x1 ? y1 : y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

/** The line at which a raster crosses `level`, by marching squares, as segments x0, y0, x1, y1. */
export function contour({ nx, ny, x, y, values }: Raster, level: number): Float64Array {
  const [xs, ys] = [centres(x, nx), centres(y, ny)];
  const ends: number[] = [];
  const cross = (i: number, j: number, k: number, l: number) => {
    const [here, there] = [(values[j * nx + i] as number) - level, (values[l * nx + k] as number) - level];
    if (here >= 0 === there >= 0) return;
    const fraction = here / (here - there);
    ends.push(along([xs[i] as number, xs[k] as number], fraction), along([ys[j] as number, ys[l] as number], fraction));
  };
  // A square's sides are crossed an even number of times, so the crossings pair up in order.
  for (let j = 0; j + 1 < ny; j++) {
    for (let i = 0; i + 1 < nx; i++) {
      cross(i, j, i + 1, j);
      cross(i + 1, j, i + 1, j + 1);
      cross(i + 1, j + 1, i, j + 1);
      cross(i, j + 1, i, j);
    }
  }
  return Float64Array.from(ends);
}

/** Bilinear between the centres of cells, level in the outer half cells, and NaN outside the raster. */
export function sample(raster: Raster, at: Point): number {
  if (!contains(raster, at)) return Number.NaN;
  const { nx, ny, values } = raster;
  // Rounding keeps a point that is on a centre from depending on a neighbour, which may have no value.
  const index = (span: Span, count: number, value: number) =>
    clamp(Math.round(1e6 * (fractionOf(span, value) * count - 0.5)) / 1e6, 0, count - 1);
  const [i, j] = [index(raster.x, nx, at[0]), index(raster.y, ny, at[1])];
  const row = (k: number) =>
    along([values[k * nx + Math.floor(i)] as number, values[k * nx + Math.ceil(i)] as number], i % 1);
  return along([row(Math.floor(j)), row(Math.ceil(j))], j % 1);
}
