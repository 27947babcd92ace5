import { extent, length, type Span } from "../lib/span";
import { LAND, LEVELS, PALETTES, type PaletteName } from "./colours";
import type { Layer } from "./raster";

export interface ColourScale {
  palette: PaletteName;
  range: Span;
  label: string;
  units: string;
}

/** Scales that turn a rise of the field, and of the ground, into a height in units of x. 0 gives no shading. */
export interface Relief {
  field: number;
  land: number;
}

/** Whitens the wet slopes that face the light. */
const GLINT = 900;

/** Brightness of a slope lit from the upper left, 1 on the flat. */
function brightness(slopeX: number, slopeY: number): number {
  const lit = (1 + 0.8 * (slopeX - slopeY)) / Math.sqrt(1 + slopeX * slopeX + slopeY * slopeY);
  return 0.5 + 0.5 * Math.max(lit, 0);
}

/** The brightness at cell (i, j). A missing neighbour counts as level with the cell. */
function shade(heights: Float32Array, nx: number, i: number, at: number, perX: number, perY: number): number {
  const here = heights[at] as number;
  const east = i + 1 < nx ? (heights[at + 1] as number) - here || 0 : 0;
  const west = i > 0 ? here - (heights[at - 1] as number) || 0 : 0;
  const north = at + nx < heights.length ? (heights[at + nx] as number) - here || 0 : 0;
  const south = at >= nx ? here - (heights[at - nx] as number) || 0 : 0;
  return brightness((east + west) * perX, (north + south) * perY);
}

/** The colours of a layer as RGBA bytes, top row first. Cells without a value are clear. */
export function colourise(layer: Layer, scale: ColourScale, relief: Relief, pixels: Uint8ClampedArray): void {
  const { nx, ny, land } = layer;
  const values = land && relief.field ? wetValues(layer) : layer.values;
  const palette = PALETTES[scale.palette];
  const [low, perLevel] = [scale.range[0], LEVELS / length(scale.range)];
  const ground = land ? extent(land) : ([0, 1] as const);
  const perGround = (LEVELS - 1) / (length(ground) || 1);
  const [perX, perY] = [nx / length(layer.x) / 2, ny / length(layer.y) / 2];
  for (let j = 0; j < ny; j++) {
    for (let i = 0, at = j * nx, out = 4 * (ny - 1 - j) * nx; i < nx; i++, at++, out += 4) {
      const dry = land !== undefined && !Number.isNaN(land[at]);
      const heights = dry ? land : values;
      const value = heights[at] as number;
      const level = dry ? (value - ground[0]) * perGround : (value - low) * perLevel;
      const entry = 3 * (level > 0 ? (level < LEVELS - 1 ? level | 0 : LEVELS - 1) : 0);
      const rise = dry ? relief.land : relief.field;
      const light = rise ? shade(heights, nx, i, at, rise * perX, rise * perY) : 1;
      const glint = light > 1 && !dry ? GLINT * (light - 1) ** 2 : 0;
      // Shadows on water lean to blue, or pale crests would turn grey.
      const tint = light < 1 && !dry ? 0.35 * (1 - light) : 0;
      const colours = dry ? LAND : palette;
      pixels[out] = (colours[entry] as number) * (light - tint) + glint;
      pixels[out + 1] = (colours[entry + 1] as number) * light + glint;
      pixels[out + 2] = (colours[entry + 2] as number) * (light + tint) + glint;
      pixels[out + 3] = Number.isNaN(value) ? 0 : 255;
    }
  }
}

/** The layer's values, with NaN on land. */
export function wetValues({ values, land }: Layer): Float32Array {
  return land ? values.map((value, at) => (Number.isNaN(land[at]) ? value : Number.NaN)) : values;
}

/** Paints layers onto one canvas of its own, and only when they or their colours have changed. */
export class Painter {
  private readonly canvas = document.createElement("canvas");
  private image = new ImageData(1, 1);
  private painted: { layer: Layer; style: string } | undefined;

  paint(layer: Layer, scale: ColourScale, relief: Relief): { canvas: HTMLCanvasElement; image: ImageData } {
    const style = JSON.stringify([scale, relief]);
    if (this.painted?.layer !== layer || this.painted.style !== style) {
      if (!this.painted || this.image.width !== layer.nx || this.image.height !== layer.ny) {
        this.image = new ImageData(layer.nx, layer.ny);
        this.canvas.width = layer.nx;
        this.canvas.height = layer.ny;
      }
      colourise(layer, scale, relief, this.image.data);
      this.canvas.getContext("2d")?.putImageData(this.image, 0, 0);
      this.painted = { layer, style };
    }
    return { canvas: this.canvas, image: this.image };
  }
}
