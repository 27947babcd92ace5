import { clamp, extent, length, type Span } from "../lib/span";
import { LAND, LEVELS, PALETTES, type Palette, type PaletteName, SEA, SEA_BED } from "./colours";
import type { Layer, Raster } from "./raster";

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

/** The factor on slopes that gives a gentle coast visible relief. Steep land keeps its own. */
export function landRelief({ land, x, y }: Layer): number {
  const height = land ? length(extent(land)) : 0;
  return height > 0 ? clamp((0.1 * Math.max(length(x), length(y))) / height, 1, 30) : 1;
}

/** Light comes in steps from full shadow, through that of a level surface, to a slope that faces the light. */
const LEVEL_LIGHT = 84;
const LIGHTS = 128;

const tables = new Map<Palette, Uint32Array>();

/** A palette's RGBA pixels under every light, at [light * LEVELS + level]. */
function litTable(palette: Palette): Uint32Array {
  const known = tables.get(palette);
  if (known) return known;
  const wet = Number(palette !== LAND && palette !== SEA_BED);
  const bytes = new Uint8ClampedArray(4 * LIGHTS * LEVELS).fill(255);
  for (let light = 0; light < LIGHTS; light++) {
    const gain = 0.5 + (0.5 * light) / LEVEL_LIGHT;
    // Water glints white in the light, and leans to blue in shadow, where pale crests would turn grey.
    const glint = wet * 900 * Math.max(0, gain - 1) ** 2;
    const tint = wet * 0.35 * Math.max(0, 1 - gain);
    for (let level = 0; level < LEVELS; level++) {
      for (let channel = 0; channel < 3; channel++) {
        const colour = (palette[3 * level + channel] as number) * (gain + (channel - 1) * tint) + glint;
        bytes[4 * (light * LEVELS + level) + channel] = colour;
      }
    }
  }
  const table = new Uint32Array(bytes.buffer);
  tables.set(palette, table);
  return table;
}

/** The rise across two cells; one-sided at a shore, where a neighbour has no value. */
function difference(before: number, here: number, after: number): number {
  const central = after - before;
  return Number.isNaN(central) ? 2 * (after - here || here - before || 0) : central;
}

/** Paints the cells that have a value, lit from the upper left. */
export function paintCells(raster: Raster, palette: Palette, range: Span, rise: number, pixels: Uint32Array): void {
  const { nx, ny, values } = raster;
  const table = litTable(palette);
  const [low, perLevel] = [range[0], LEVELS / (length(range) || 1)];
  const [perX, perY] = [(rise * nx) / length(raster.x) / 2, (rise * ny) / length(raster.y) / 2];
  for (let j = 0; j < ny; j++) {
    const [north, south] = [j + 1 < ny ? nx : 0, j > 0 ? nx : 0];
    for (let i = 0, at = j * nx, out = (ny - 1 - j) * nx; i < nx; i++, at++, out++) {
      const value = values[at] as number;
      if (Number.isNaN(value)) continue;
      let light = LEVEL_LIGHT;
      if (rise !== 0) {
        const slopeX =
          perX * difference(values[i > 0 ? at - 1 : at] as number, value, values[i + 1 < nx ? at + 1 : at] as number);
        const slopeY = perY * difference(values[at - south] as number, value, values[at + north] as number);
        const lit = (1 + 0.8 * (slopeX - slopeY)) / Math.sqrt(1 + slopeX * slopeX + slopeY * slopeY);
        light = lit > 0 ? (LEVEL_LIGHT * lit + 0.5) | 0 : 0;
      }
      const level = (value - low) * perLevel;
      pixels[out] = table[light * LEVELS + (level > 0 ? (level < LEVELS ? level | 0 : LEVELS - 1) : 0)] as number;
    }
  }
}

/** The colours of a layer as RGBA bytes, top row first. Cells without a value are clear. */
export function colourise(layer: Layer, scale: ColourScale, relief: Relief, bytes: Uint8ClampedArray): void {
  const pixels = new Uint32Array(bytes.buffer).fill(0);
  const { nx, ny, x, y, land, sea } = layer;
  if (sea) paintCells({ nx, ny, x, y, values: sea }, SEA, extent(sea), 0, pixels);
  paintCells({ nx, ny, x, y, values: wetValues(layer) }, PALETTES[scale.palette], scale.range, relief.field, pixels);
  if (land) paintCells({ nx, ny, x, y, values: land }, LAND, extent(land), relief.land, pixels);
}

/** The layer's values, with NaN on land. */
export function wetValues({ values, land }: Layer): Float32Array {
  if (!land) return values;
  const wet = values.slice();
  for (let at = 0; at < wet.length; at++) if (!Number.isNaN(land[at])) wet[at] = Number.NaN;
  return wet;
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
