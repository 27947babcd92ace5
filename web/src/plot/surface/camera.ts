/** Degrees around and above the domain, and a magnification. */
export type Camera = readonly [turn: number, tilt: number, zoom: number];
export const HOME: Camera = [-32, 34, 1];
