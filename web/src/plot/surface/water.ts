/** The pictures draped over a sea bed and over the water on it. */
import { extent, type Span } from "../../lib/span";
import { LAND, SEA_BED } from "../colours";
import { type ColourScale, colourise, paintCells } from "../paint";
import type { Layer } from "../raster";

/** How opaque the water is at its edge and where it is deepest. */
const [CLEAREST, DARKEST] = [0.4, 0.88];

/** Sand that darkens with depth below `shore`, and land above it. `rises` scale the slopes of each for the light. */
export function bedTexture(layer: Layer, bed: Float32Array, shore: number, rises: Span): ImageData {
  const image = new ImageData(layer.nx, layer.ny);
  const pixels = new Uint32Array(image.data.buffer);
  const [low, high] = extent(bed);
  paintCells({ ...layer, values: bed }, SEA_BED, [low, shore], rises[0], pixels);
  const land = bed.map((height) => (height > shore ? height : Number.NaN));
  paintCells({ ...layer, values: land }, LAND, [shore, high], rises[1], pixels);
  return image;
}

/** The lit surface, which is the clearer the shallower it is, and absent on land. */
export function waterTexture(layer: Layer, bed: Float32Array, scale: ColourScale, rise: number): ImageData {
  const { nx, ny, land, values } = layer;
  const image = new ImageData(nx, ny);
  colourise(layer, scale, { field: rise, land: 0 }, image.data);
  const deepest = scale.range[1] - extent(bed)[0];
  for (let j = 0; j < ny; j++) {
    for (let at = j * nx, out = 4 * (ny - 1 - j) * nx + 3; at < (j + 1) * nx; at++, out += 4) {
      const depth = Math.max(0, (values[at] as number) - (bed[at] as number));
      const isWet = Number.isNaN(land?.[at] ?? Number.NaN);
      image.data[out] = isWet ? 255 * (DARKEST - (DARKEST - CLEAREST) * Math.exp((-5 * depth) / deepest)) : 0;
    }
  }
  return image;
}
