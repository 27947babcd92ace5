import type { Context } from "../axes";

/** A lattice of vertices already projected: x and y in CSS pixels, then depth from -1 (near) to 1. */
export interface Mesh {
  nx: number;
  ny: number;
  vertices: Float32Array;
}

/** Drapes `texture` (top row first) over the mesh without WebGL: flat quadrilaterals, the far ones first. */
export function drapeByPolygons(context: Context, { nx, ny, vertices }: Mesh, texture: ImageData): void {
  const depth = (i: number, j: number) => vertices[3 * (j * nx + i) + 2] as number;
  const order = (count: number, firstIsFar: boolean) =>
    Array.from({ length: count - 1 }, (_, k) => (firstIsFar ? k : count - 2 - k));
  const columns = order(nx, depth(0, 0) > depth(nx - 1, 0));
  context.lineWidth = 0.7;
  context.lineJoin = "round";
  for (const j of order(ny, depth(0, 0) > depth(0, ny - 1))) {
    const row = Math.floor((1 - (j + 0.5) / (ny - 1)) * texture.height);
    for (const i of columns) {
      const texel = 4 * (row * texture.width + Math.floor(((i + 0.5) / (nx - 1)) * texture.width));
      context.beginPath();
      for (const corner of [0, 1, nx + 1, nx]) {
        const at = 3 * (j * nx + i + corner);
        context.lineTo(vertices[at] as number, vertices[at + 1] as number);
      }
      context.closePath();
      // The outline closes the seams that anti-aliasing leaves.
      context.fillStyle = context.strokeStyle = `rgb(${texture.data.subarray(texel, texel + 3).join(" ")})`;
      context.fill();
      context.stroke();
    }
  }
}
