import { interpolateMagma, interpolateViridis } from "d3-scale-chromatic";

export const LEVELS = 256;

/** LEVELS colours as red, green, blue bytes. */
export type Palette = Uint8ClampedArray;
type Rgb = readonly [number, number, number];

/** sRGB bytes from OKLCh (Björn Ottosson's Oklab), in which equal steps look equal. */
function fromOklch(lightness: number, chroma: number, hueDegrees: number): Rgb {
  const a = chroma * Math.cos((hueDegrees * Math.PI) / 180);
  const b = chroma * Math.sin((hueDegrees * Math.PI) / 180);
  const l = (lightness + 0.3963377774 * a + 0.2158037573 * b) ** 3;
  const m = (lightness - 0.1055613458 * a - 0.0638541728 * b) ** 3;
  const s = (lightness - 0.0894841775 * a - 1.291485548 * b) ** 3;
  const encode = (linear: number) => 255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055);
  return [
    encode(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
    encode(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
    encode(-0.0041960863 * l - 0.7034186147 * m + 1.707614701 * s),
  ];
}

function fromHex(hex: string): Rgb {
  const value = Number.parseInt(hex.slice(1), 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

function tabulate(colourAt: (fraction: number) => Rgb): Palette {
  return Uint8ClampedArray.from(Array.from({ length: LEVELS }, (_, i) => colourAt(i / (LEVELS - 1))).flat());
}

/** Lightness changes at a steady rate along each of these (from the middle out, in "balance"). */
export const PALETTES = {
  ocean: tabulate((t) => fromOklch(0.32 + 0.65 * t, 0.09 + 0.11 * t - 0.175 * t * t, 262 - 75 * t)),
  viridis: tabulate((t) => fromHex(interpolateViridis(t))),
  magma: tabulate((t) => fromHex(interpolateMagma(t))),
  balance: tabulate((t) => {
    const away = Math.abs(2 * t - 1);
    return fromOklch(0.97 - 0.6 * away, 0.3 * away - 0.19 * away * away, t < 0.5 ? 235 + 28 * away : 52 - 32 * away);
  }),
  flood: tabulate((t) => fromOklch(0.8 - 0.48 * t, 0.12 + 0.16 * t - 0.12 * t * t, 215 + 85 * t)),
  grey: tabulate((t) => fromOklch(1 - 0.85 * t, 0, 0)),
} satisfies Record<string, Palette>;

export type PaletteName = keyof typeof PALETTES;
export const PALETTE_NAMES = Object.keys(PALETTES) as PaletteName[];

/** From sand at the shore to dark green on the heights. */
export const LAND = tabulate((t) => fromOklch(0.86 - 0.3 * t, 0.06 + 0.025 * t, 85 + 50 * t));

/** From mud in the deeps to the sand of the shore. */
export const SEA_BED = tabulate((t) => fromOklch(0.42 + 0.44 * t, 0.03 + 0.03 * t, 85));
/** A quiet backdrop for the sea, from deep to shallow. */
export const SEA = tabulate((t) => fromOklch(0.78 + 0.13 * t, 0.035 - 0.015 * t, 235));

export function cssColour(palette: Palette, level: number): string {
  return `rgb(${palette.subarray(3 * level, 3 * level + 3).join(" ")})`;
}
