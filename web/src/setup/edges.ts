/** The ends of a job's x and y axes, and the boundaries on them. */
import type { Sea } from "../api/types";
import { type Json, type JsonObject, valueAt, withValue } from "../lib/json";
import { along, type Box, length, type Point } from "../lib/span";

export interface Edge {
  axis: "x" | "y";
  side: 0 | 1;
}

/** A 1-D domain is a box of no height. */
export const isLine = (domain: Box): boolean => length(domain.y) === 0;

export function edgesOf(domain: Box): Edge[] {
  return (isLine(domain) ? (["x"] as const) : (["x", "y"] as const)).flatMap((axis): Edge[] => [
    { axis, side: 0 },
    { axis, side: 1 },
  ]);
}

export const opposite = ({ axis, side }: Edge): Edge => ({ axis, side: side ? 0 : 1 });

export function boundaryAt(job: Json | undefined, { axis, side }: Edge): Json | undefined {
  const given = valueAt(job, `/boundaries/${axis}`);
  return Array.isArray(given) ? given[side] : given;
}

export const typeAt = (job: Json | undefined, edge: Edge): Json | undefined => valueAt(boundaryAt(job, edge), "/type");

/** The other end keeps its boundary, unless that was periodic and so has lost its partner. */
export function withBoundary(job: JsonObject, edge: Edge, boundary: Json): JsonObject {
  const far = boundaryAt(job, opposite(edge)) ?? "wall";
  const other = far === "periodic" ? "wall" : far;
  return withValue(job, `/boundaries/${edge.axis}`, edge.side ? [other, boundary] : [boundary, other]);
}

export function withBoundaryKey(job: JsonObject, edge: Edge, key: string, value: Json): JsonObject {
  return withBoundary(job, edge, { ...(boundaryAt(job, edge) as JsonObject), [key]: value });
}

/** The point a `fraction` of the way along an edge, and `inset` metres in from it. */
export function pointOn(domain: Box, { axis, side }: Edge, fraction: number, inset = 0): Point {
  const across = domain[axis][side] + (side ? -inset : inset);
  return axis === "x" ? [across, along(domain.y, fraction)] : [along(domain.x, fraction), across];
}

export function distanceFrom(domain: Box, { axis, side }: Edge, [x, y]: Point): number {
  return Math.abs((axis === "x" ? x : y) - domain[axis][side]);
}

export function nearestEdge(domain: Box, at: Point): Edge {
  return edgesOf(domain).reduce((best, edge) =>
    distanceFrom(domain, edge, at) < distanceFrom(domain, best, at) ? edge : best,
  );
}

/** Straight into the domain, in degrees anticlockwise from +x. */
export const inward = ({ axis, side }: Edge): number => (axis === "x" ? 0 : 90) + 180 * side;

export function seaAt(seas: readonly Sea[], { axis, side }: Edge): Sea | undefined {
  return seas.find(({ pointer }) => [`/boundaries/${axis}`, `/boundaries/${axis}/${side}`].includes(pointer));
}
