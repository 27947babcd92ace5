/** The fields that a map offers: those stored, and two that are made from them. */
import type { FieldInfo } from "../api/types";
import { chosenField, fieldOf, type Run } from "./run";

const DERIVED: Record<string, { units: string; from: string[] }> = {
  mean_current: { units: "m s-1", from: ["mean_u", "mean_v"] },
  flood_depth: { units: "m", from: ["max_depth"] },
};

/** Whether a field sums up the run so far, rather than showing one moment. */
export const isRunningMap = (name: string): boolean => /^(max_|mean_|arrival_time|wave_height|flood_depth)/.test(name);
export const isAverage = (name: string): boolean => /^(mean_|wave_height)/.test(name);

/** The two fields that tell where land is and how high, if the run has land and has stored them. */
export function landFields(run: Run, shown: string): { depth: "h" | "surface"; ground: string } | undefined {
  const h = fieldOf(run, "h");
  const ground = (shown === "surface" ? ["surface"] : ["bed", "surface"]).find((name) => fieldOf(run, name));
  if (h) return (h.min ?? 0) <= run.results.dry_depth ? { depth: "h", ground: ground ?? "h" } : undefined;
  return fieldOf(run, "surface") && fieldOf(run, "bed") ? { depth: "surface", ground: "bed" } : undefined;
}

export function mapFields(run: Run): FieldInfo[] {
  const derived = Object.entries(DERIVED)
    .filter(
      ([name, { from }]) =>
        from.every((source) => fieldOf(run, source)) && (name !== "flood_depth" || landFields(run, name)),
    )
    .map(([name, { units }]) => ({ name, units, long_name: name, steady: false, min: null, max: null }));
  return [...run.results.fields, ...derived];
}

export function chosenMapField(run: Run, name: string | undefined): FieldInfo {
  return mapFields(run).find((field) => field.name === name) ?? chosenField(run, name);
}

/** What the server must export for the map of a field. */
export function storedFields(run: Run, name: string | undefined): string[] {
  const field = chosenMapField(run, name).name;
  return DERIVED[field]?.from ?? [field];
}

/** The velocities whose arrows go with a field: the mean ones with a running map, or else those of the moment. */
export function currentFields(run: Run, shown: string): string[] | undefined {
  const pairs = [
    ["u", "v"],
    ["mean_u", "mean_v"],
  ];
  if (run.results.axes.length !== 2) return undefined;
  return (isRunningMap(shown) ? pairs.reverse() : pairs).find((pair) => pair.every((name) => fieldOf(run, name)));
}
