import type { Job, ResolvedJob, Summary } from "../api/types";
import { useFileNames } from "../files/uploads";
import { formatBytes, formatCount, formatDate, formatDuration, formatNumber } from "../lib/format";
import { Facts } from "../ui/notices";
import { gridOf, MEDIA } from "./JobStatus";

function given<T>(value: T | null | undefined, show: (value: T) => string): string | undefined {
  return value === null || value === undefined ? undefined : show(value);
}

function ErrorEstimate({ job, estimate }: { job: Job; estimate: NonNullable<Summary["error_estimate"]> }) {
  const [field, units] = job.model === "sgn" ? ["surface", "m"] : ["pressure", "Pa"];
  const amount = (value: number) => `${formatNumber(value, 2)} ${units}`;
  const part = (value: number) => (
    <>
      {amount(value)} <progress value={value} max={Math.max(estimate.total, value) || 1} aria-hidden="true" />
    </>
  );
  return (
    <section class="card padded" aria-labelledby="estimate-heading">
      <h2 id="estimate-heading">Estimated error</h2>
      <p class="headline">{amount(estimate.total)}</p>
      <p class="muted">RMS, in the final {field}</p>
      <Facts facts={{ Grid: part(estimate.grid), Relaxation: part(estimate.relaxation) }} />
      {estimate.advice && <p>{estimate.advice}</p>}
    </section>
  );
}

function Warnings({ warnings }: { warnings: string[] }) {
  const named = useFileNames();
  return warnings.map((warning) => (
    <p key={warning} class="notice warning">
      {named(warning)}
    </p>
  ));
}

/** What the run itself found wrong, which must not go unseen beside its "succeeded". */
export function RunWarnings({ job }: { job: Job }) {
  const known = job.warnings.map(({ detail }) => detail);
  // The summary repeats the warnings of the check, each after its pointer.
  const all = job.summary?.warnings?.map((warning) => warning.replace(/^\/\S*: /, "")) ?? [];
  return <Warnings warnings={[...new Set(all)].filter((warning) => !known.includes(warning))} />;
}

export function JobFacts({ job, resolved }: { job: Job; resolved: ResolvedJob | undefined }) {
  const summary = job.summary ?? {};
  const lambda = summary.lambda ?? resolved?.model.lambda;
  const warnings = new Set(job.warnings.map(({ detail }) => detail));
  return (
    <aside class="side" aria-label="About the job">
      {summary.error_estimate && <ErrorEstimate job={job} estimate={summary.error_estimate} />}
      <section class="card padded">
        <h2>Run</h2>
        <Facts
          facts={{
            Medium: MEDIA[job.model],
            Grid: gridOf(job.cells),
            Coordinates: resolved?.grid.crs,
            Method: resolved && [resolved.scheme.method, resolved.scheme.precision].filter(Boolean).join(", "),
            λ: typeof lambda === "number" && `${formatNumber(lambda)} m²/s²`,
            "End time": `${formatNumber(job.end_time, 7)} s`,
            Steps: given(summary.steps, formatCount),
            "Run-up": given(summary.run_up, (height) => `${formatNumber(height)} m`),
            "Mass change": given(summary.mass_drift, (drift) => formatNumber(drift, 2)),
            "Energy change": given(summary.energy_drift, (drift) => formatNumber(drift, 2)),
            "CPU time": given(summary.cpu_seconds, formatDuration),
            Speed: given(summary.cell_steps_per_second, (rate) => `${formatNumber(rate / 1e6, 3)} M cell-steps/s`),
            Threads: given(summary.threads, (threads) => `${threads} (${summary.isa})`),
            Ranks: job.ranks > 1 && job.ranks,
            "On disk": job.disk_bytes > 0 && formatBytes(job.disk_bytes),
            Owner: job.owner,
            Submitted: formatDate(job.created_at),
            Expires: given(job.expires_at, formatDate),
          }}
        />
      </section>
      {warnings.size > 0 && <Warnings warnings={[...warnings]} />}
    </aside>
  );
}
