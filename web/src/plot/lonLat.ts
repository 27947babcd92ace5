import { type Box, clamp, fractionOf, type Point } from "../lib/span";

/** Lagrange's weights for `count` evenly spaced points from 0 to 1. */
function weights(count: number, fraction: number): number[] {
  const nodes = Array.from({ length: count }, (_, i) => i);
  const at = clamp(fraction, 0, 1) * (count - 1);
  return nodes.map((i) => nodes.reduce((product, j) => (j === i ? product : (product * (at - j)) / (i - j)), 1));
}

const wrapped = (degrees: number) => degrees - 360 * Math.round(degrees / 360);

/** Interpolates in the server's square lattice of longitudes and latitudes, which spares the page every projection. */
export function lonLatAt(lattice: readonly Point[], domain: Box, [x, y]: Point): Point {
  const count = Math.round(Math.sqrt(lattice.length));
  const [across, up] = [weights(count, fractionOf(domain.x, x)), weights(count, fractionOf(domain.y, y))];
  const west = lattice[0]?.[0] ?? 0;
  let [lon, lat] = [west, 0];
  for (const [index, point] of lattice.entries()) {
    const weight = (across[index % count] as number) * (up[Math.floor(index / count)] as number);
    lon += weight * wrapped(point[0] - west);
    lat += weight * point[1];
  }
  return [wrapped(lon), lat];
}

export function formatLonLat([lon, lat]: Point): string {
  return `${Math.abs(lon).toFixed(5)}° ${lon < 0 ? "W" : "E"}, ${Math.abs(lat).toFixed(5)}° ${lat < 0 ? "S" : "N"}`;
}
