import type { Context } from "../axes";

/** A lattice of vertices already projected: x and y in CSS pixels, then depth from -1 (near) to 1. */
export interface Mesh {
  nx: number;
  ny: number;
  vertices: Float32Array;
}

/** A mesh with the picture to drape over it, top row first. */
export interface Sheet extends Mesh {
  texture: ImageData;
}

/** Draws sheets of one lattice, the lowest first, without WebGL: flat quadrilaterals, from far to near. */
export function drapeByPolygons(context: Context, sheets: readonly [Sheet, ...Sheet[]]): void {
  const [{ nx, ny, vertices: lowest }] = sheets;
  const depth = (i: number, j: number) => lowest[3 * (j * nx + i) + 2] as number;
  const order = (count: number, firstIsFar: boolean) =>
    Array.from({ length: count - 1 }, (_, k) => (firstIsFar ? k : count - 2 - k));
  const columns = order(nx, depth(0, 0) > depth(nx - 1, 0));
  context.lineWidth = 0.7;
  context.lineJoin = "round";
  for (const j of order(ny, depth(0, 0) > depth(0, ny - 1))) {
    for (const i of columns) {
      for (const { vertices, texture } of sheets) {
        const row = Math.floor((1 - (j + 0.5) / (ny - 1)) * texture.height);
        const texel = 4 * (row * texture.width + Math.floor(((i + 0.5) / (nx - 1)) * texture.width));
        const opacity = (texture.data[texel + 3] as number) / 255;
        context.beginPath();
        for (const corner of [0, 1, nx + 1, nx]) {
          const at = 3 * (j * nx + i + corner);
          context.lineTo(vertices[at] as number, vertices[at + 1] as number);
        }
        context.closePath();
        // The outline closes the seams that anti-aliasing leaves.
        context.fillStyle =
          context.strokeStyle = `rgb(${texture.data.subarray(texel, texel + 3).join(" ")} / ${opacity})`;
        context.fill();
        context.stroke();
      }
    }
  }
}
