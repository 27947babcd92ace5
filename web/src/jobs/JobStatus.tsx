import type { Job } from "../api/types";
import { capitalise, formatCount, formatDuration } from "../lib/format";

export const MEDIA = { sgn: "Water", ikw: "Bubbly liquid" };

export function gridOf(cells: readonly number[]): string {
  return `${cells.map(formatCount).join(" × ")} cells`;
}

export function StatusBadge({ job }: { job: Job }) {
  return <span class={`badge ${job.status}`}>{capitalise(job.status)}</span>;
}

export function waitingText(job: Job): string {
  const place = job.queue_position === 1 ? "Next in the queue" : `Number ${job.queue_position} in the queue`;
  return [job.queue_position !== null && place, job.waiting_for].filter(Boolean).join(": ") || "Waiting to start";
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
