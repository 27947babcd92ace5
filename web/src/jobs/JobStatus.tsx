import type { Job } from "../api/types";
import { capitalise, formatCount, formatDuration } from "../lib/format";

export const MEDIA = { sgn: "Water", ikw: "Bubbly liquid" };

export function gridOf(cells: readonly number[]): string {
  return `${cells.map(formatCount).join(" × ")} cells`;
}

export function StatusBadge({ job }: { job: Job }) {
  return <span class={`badge ${job.status}`}>{capitalise(job.status)}</span>;
}

export function waitingText({ queue_position: position, waiting_for: reason }: Job): string {
  // Slurm's reasons are sentences, and the local queue's are phrases.
  if (reason?.endsWith(".")) return reason;
  const place = position === null ? "Queued" : position === 1 ? "Next in the queue" : `Number ${position} in the queue`;
  return reason && reason !== "its turn" ? `${place}, waiting for ${reason}` : place;
}

/** How far along a job is, or how it ended. */
export function JobProgress({ job }: { job: Job }) {
  const percent = `${Math.floor(100 * job.progress)} %`;
  switch (job.status) {
    case "queued":
      return <span class="muted">{waitingText(job)}</span>;
    case "running":
      return (
        <span class="progress">
          <progress value={job.progress} aria-label="Progress" />
          <span class="muted">
            {job.time_left === null ? percent : `${percent}, ${formatDuration(job.time_left)} left`}
          </span>
        </span>
      );
    case "succeeded":
      return <span class="muted">in {formatDuration(job.run_seconds)}</span>;
    default:
      return <span class="muted">at {percent}</span>;
  }
}
