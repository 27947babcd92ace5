/** The lines along which runs in two and three dimensions are compared. */
import type { GridAxis } from "../api/types";
import type { Params } from "../app/router";
import { focusOf } from "../lib/span";
import type { Cut } from "./data";

export const CUTS = [
  ["x", "along x"],
  ["y", "along y"],
  ["diagonal", "diagonal"],
] as const;

export type CutName = (typeof CUTS)[number][0];

export function cutsChosen(params: Params, id: string): CutName[] {
  const names = params[`cut-${id}`]?.split(",") ?? [];
  const chosen = CUTS.map(([name]) => name).filter((name) => names.includes(name));
  return chosen.length ? chosen : ["x"];
}

/**
 * A line through the origin, or through the middle of an axis that lacks it. Along x or y, distance is that
 * coordinate; along the diagonal it counts from that point. With `outward` the line begins there, as a radius does.
 */
export function namedCut(axes: readonly GridAxis[], name: CutName, outward: boolean): Cut {
  const centre = axes.map(({ min, max }) => focusOf([min, max]));
  const direction = axes.map((axis) => (name === "diagonal" ? 1 / Math.sqrt(axes.length) : Number(axis.name === name)));
  const reach = (end: "min" | "max") =>
    Math.min(
      ...axes.map((axis, i) => (direction[i] ? Math.abs(axis[end] - (centre[i] as number)) / direction[i] : Infinity)),
    );
  const back = outward && reach("max") > 0 ? 0 : reach("min");
  const at = (distance: number) =>
    axes.map(({ min, max }, i) =>
      Math.min(max, Math.max(min, (centre[i] as number) + distance * (direction[i] as number))),
    );
  const origin = centre[axes.findIndex((axis) => axis.name === name)] ?? 0;
  return { from: at(-back), to: at(reach("max")), start: origin - back };
}
