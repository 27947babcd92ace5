import assert from "node:assert/strict";
import { test } from "node:test";
import { LEVELS, PALETTES, type Palette } from "../../../web/src/plot/colours";

/** CIE L*, a measure of lightness independent of the Oklab in which the palettes are built. */
function lightness(palette: Palette, level: number): number {
  const [red = 0, green = 0, blue = 0] = [...palette.subarray(3 * level, 3 * level + 3)].map((byte) =>
    byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4,
  );
  const luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  return luminance > 0.008856 ? 116 * Math.cbrt(luminance) - 16 : 903.3 * luminance;
}

// Viridis and magma are published tables. These are ours.
for (const name of ["ocean", "balance", "grey"] as const) {
  const palette = PALETTES[name];
  test(`lightness changes evenly along the ${name} palette`, () => {
    const ramps =
      name === "balance"
        ? [
            [0, LEVELS / 2 - 1],
            [LEVELS / 2, LEVELS - 1],
          ]
        : [[0, LEVELS - 1]];
    for (const [first = 0, last = 0] of ramps) {
      const [from, to] = [lightness(palette, first), lightness(palette, last)];
      assert.ok(Math.abs(to - from) > 60);
      for (let level = first; level <= last; level++) {
        const even = from + ((to - from) * (level - first)) / (last - first);
        assert.ok(Math.abs(lightness(palette, level) - even) < 4, `level ${level}`);
      }
    }
  });
}
