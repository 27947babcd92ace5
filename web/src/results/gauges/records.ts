/** The gauges of a run, fetched a column at a time, since all of them together can be tens of megabytes. */
import { asText, path, request } from "../../api/client";
import { isActive } from "../../api/jobs";
import { parseCsv } from "../../lib/table";
import type { Quantity } from "../../plot/axes";
import type { Run } from "../run";

export interface Series {
  /** Rising. */
  x: number[];
  /** NaN in a gap. */
  y: number[];
}

const UNITS: Record<string, string> = { surface: "m", h: "m", u: "m s-1", v: "m s-1", pressure: "Pa" };

/** The columns of statistics.csv. */
export const STATISTICS: Record<string, Quantity> = {
  mean: { label: "mean level", units: "m" },
  highest: { label: "highest", units: "m" },
  lowest: { label: "lowest", units: "m" },
  hm0: { label: "Hm0", units: "m" },
  mean_height: { label: "mean height", units: "m" },
  h_third: { label: "H⅓", units: "m" },
  peak_period: { label: "peak period", units: "s" },
  mean_period: { label: "mean period", units: "s" },
  skewness: { label: "skewness", units: "" },
  asymmetry: { label: "asymmetry", units: "" },
};

export const mainField = (run: Run): string => (run.job.model === "sgn" ? "surface" : "pressure");
export const gaugeQuantity = (field: string): Quantity => ({ label: field, units: UNITS[field] ?? "" });

/** The names of the gauges, or of those that record `field`. */
export function gaugesOf(run: Run, field?: string): string[] {
  const records = (fields = [mainField(run)]) => field === undefined || fields.includes(field);
  return (run.resolved.output.gauges ?? []).filter(({ fields }) => records(fields)).map(({ name }) => name);
}

export function gaugeFields(runs: readonly Run[]): string[] {
  return Object.keys(UNITS).filter((field) => runs.some((run) => gaugesOf(run, field).length > 0));
}

/** Results of the first release have no averaging time, and no statistics. */
export function hasStatistics(run: Run): boolean {
  return run.resolved.output.average_from !== undefined && gaugesOf(run, "surface").length > 0 && !isActive(run.job);
}

/** Changes when a run's gauges are worth fetching again. They are written far more often than frames. */
export function gaugeVersion({ job }: Run): unknown {
  return [job.id, job.name, job.status, Math.floor(50 * job.progress), job.end_time];
}

export async function loadGauge(run: Run, gauge: string, field: string): Promise<Series> {
  const query = { column: field === mainField(run) ? gauge : `${gauge}.${field}` };
  const {
    columns: [x = [], y = []],
  } = parseCsv(asText(await request("GET", path`jobs/${run.job.id}/gauges.csv`, { query })));
  return { x, y };
}
