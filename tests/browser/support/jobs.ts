/** Small jobs whose answers are known. */

export const axis = (min: number, max: number, cells: number) => ({ min, max, cells });

/** Lopsided, so that a swapped or flipped axis shows. */
export const tilt = (x: number, y: number) => 2 + 0.02 * x + 0.01 * y;

export const TILTED = {
  name: "Tilted",
  model: { type: "sgn" },
  grid: { x: axis(-10, 30, 80), y: axis(0, 30, 40) },
  initial: { surface: "2 + 0.02 * x + 0.01 * y" },
  time: { end: 1 },
  output: { frames: 5, gauges: [{ name: "pier", x: 20, y: 10 }] },
};

/** A wave of height 0.2 m on 1 m of water, from x = 40 m, in a periodic channel of 100 m. */
export function solitonSurface(x: number, time: number): number {
  const distance = x - 40 - Math.sqrt(9.81 * 1.2) * time;
  return 1 + 0.2 / Math.cosh(Math.sqrt(0.6 / 4.8) * (distance - 100 * Math.round(distance / 100))) ** 2;
}

export const SOLITON = {
  name: "Soliton",
  model: { type: "sgn" },
  grid: { x: axis(0, 100, 250) },
  boundaries: { x: "periodic" },
  initial: { surface: 1, solitons: [{ x: 40, amplitude: 0.2 }] },
  time: { end: 20 },
  output: { frames: 10, gauges: [{ name: "pier", x: 60 }] },
};

/** Runs for far longer than any test, and gains frames as it goes. */
export const ENDLESS = { ...SOLITON, name: "Endless", time: { end: 2e6 }, output: { frames: 4000 } };
