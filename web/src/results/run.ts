import { useState } from "preact/hooks";
import { get, path } from "../api/client";
import { titleOf } from "../api/jobs";
import type { FieldInfo, GridAxis, Job, ResolvedJob, Results } from "../api/types";
import { type Loaded, useLoad } from "../api/useLoad";
import { formatNumber } from "../lib/format";
import { drawable, roundedOut, type Span, union } from "../lib/span";
import type { Quantity } from "../plot/axes";

/** A job that has frames. */
export interface Run {
  job: Job;
  resolved: ResolvedJob;
  results: Results;
}

export type Runs = readonly [Run, ...Run[]];

/** The runs among `jobs`, described afresh as each one gains frames. */
export function useRuns(jobs: readonly Job[]): Loaded<Run[]> {
  const [described] = useState(() => new Map<string, { version: string; resolved: ResolvedJob; results: Results }>());
  const versionOf = (job: Job) => JSON.stringify([job.id, job.frames, job.status, job.end_time]);
  const started = jobs.filter((job) => job.frames > 0);
  const loaded = useLoad(started.map(versionOf), () =>
    Promise.all(
      started.map(async (job) => {
        const known = described.get(job.id);
        if (known?.version === versionOf(job)) return;
        const [resolved, results] = await Promise.all([
          known?.resolved ?? get<ResolvedJob>(path`jobs/${job.id}/job.json`),
          get<Results>(path`jobs/${job.id}/frames`),
        ]);
        described.set(job.id, { version: versionOf(job), resolved, results });
      }),
    ),
  );
  const value = started.flatMap((job) => {
    const known = described.get(job.id);
    return known?.results.times.length ? { job, resolved: known.resolved, results: known.results } : [];
  });
  return { ...loaded, value };
}

export function fieldOf(run: Run, name: string | undefined): FieldInfo | undefined {
  return run.results.fields.find((field) => field.name === name);
}

/** The field called `name` if the run has it, or else the one most worth seeing. */
export function chosenField(run: Run, name: string | undefined): FieldInfo {
  const stored = [name, "surface", "pressure", "h"].map((candidate) => fieldOf(run, candidate)).find(Boolean);
  return stored ?? (run.results.fields[0] as FieldInfo);
}

const LABELS: Record<string, string> = {
  wave_height: "wave height Hm0",
  mean_surface: "mean level",
  max_surface: "highest level",
  max_depth: "greatest depth",
};

export function quantityOf(field: FieldInfo): Quantity {
  return { label: LABELS[field.name] ?? field.name.replaceAll("_", " "), units: field.units };
}

export function axisQuantity(run: Run, axis: GridAxis): Quantity {
  return { label: run.results.geometry === "cartesian" ? axis.name : "r", units: "m" };
}

/** A field's range over all frames so far, rounded outward so that it seldom moves while the runs go on. */
export function rangeOf(runs: readonly Run[], name: string): Span {
  const fields = runs.map((run) => fieldOf(run, name));
  const range = drawable(union(fields.map((field) => [field?.min ?? Infinity, field?.max ?? -Infinity])));
  return roundedOut(range, 20);
}

export function timeOf(run: Run, frame: number): number {
  return run.results.times[frame] ?? Number.NaN;
}

export function nearestFrame({ results: { times } }: Run, time: number): number {
  const after = times.findIndex((other) => other >= time);
  if (after <= 0) return after < 0 ? times.length - 1 : 0;
  return (times[after] as number) - time <= time - (times[after - 1] as number) ? after : after - 1;
}

export function timeText(time: number): string {
  return time > 0 && time < 0.1 ? `t = ${formatNumber(1000 * time, 5)} ms` : `t = ${formatNumber(time, 5)} s`;
}

/** What tells a run from the others in a legend; empty if there are none. */
export function nameAmong(runs: readonly Run[], run: Run): string {
  if (runs.length === 1) return "";
  const namesakes = runs.filter((other) => titleOf(other.job) === titleOf(run.job));
  return namesakes.length > 1 ? `${titleOf(run.job)} (${namesakes.indexOf(run) + 1})` : titleOf(run.job);
}
