/** The display format of docs/results.md. */
import type { Span } from "../lib/span";
import type { Raster } from "../plot/raster";

interface Header {
  type: "float32" | "uint16";
  min: number | null;
  max: number | null;
  axes: { name: string; count: number; first: number; step: number }[];
  slice?: { axis: string; position: number };
}

/** With one axis, ny is 1. */
export interface Frame extends Raster {
  slice?: Header["slice"];
}

function joinPlanes(planes: Uint8Array, count: number, header: Header): Float32Array {
  const byte = (plane: number, i: number) => planes[plane * count + i] as number;
  if (header.type === "float32") {
    const words = new Uint32Array(count);
    for (let i = 0; i < count; i++) words[i] = byte(0, i) | (byte(1, i) << 8) | (byte(2, i) << 16) | (byte(3, i) << 24);
    return new Float32Array(words.buffer);
  }
  const low = header.min ?? 0;
  const step = ((header.max ?? 0) - low) / 65534;
  const values = new Float32Array(count);
  for (let i = 0; i < count; i++) {
    const code = byte(0, i) | (byte(1, i) << 8);
    values[i] = code === 65535 ? Number.NaN : low + code * step;
  }
  return values;
}

export function decodeFrame(bytes: ArrayBuffer): Frame {
  const headerBytes = new DataView(bytes).getUint32(0, true);
  const header: Header = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, headerBytes)));
  const edges = (index: number): Span => {
    const { first, step, count } = header.axes[index] ?? { first: 0, step: 1, count: 1 };
    return [first - (step || 1) / 2, first + (step || 1) * (count - 0.5)];
  };
  const [nx, ny] = [header.axes[0]?.count ?? 0, header.axes[1]?.count ?? 1];
  const values = joinPlanes(new Uint8Array(bytes, 4 + headerBytes), nx * ny, header);
  return { nx, ny, x: edges(0), y: edges(1), values, slice: header.slice };
}

/** The ground's height where the depth is at most `film`, and NaN elsewhere; undefined if all is wet. */
export function dryLand(depths: Float32Array, ground: Float32Array, film: number): Float32Array | undefined {
  if (!depths.some((depth) => depth <= film)) return undefined;
  return ground.map((height, i) => ((depths[i] as number) <= film ? height : Number.NaN));
}
