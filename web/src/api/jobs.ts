import { useState } from "preact/hooks";
import { useRevision } from "../lib/hooks";
import type { Json } from "../lib/json";
import { get, path, send } from "./client";
import { announce, useJobEvents } from "./events";
import type { Job } from "./types";
import { type Loaded, useLoad } from "./useLoad";

export const isActive = (job: Job): boolean => job.status === "queued" || job.status === "running";
export const titleOf = (job: Job): string => job.name || `Job ${job.id}`;

export function submitJob(body: Json, idempotencyKey?: string): Promise<Job> {
  return send<Job>("POST", "jobs", { body, headers: idempotencyKey ? { "Idempotency-Key": idempotencyKey } : {} });
}

export async function deleteJob(job: Job): Promise<void> {
  await send("DELETE", path`jobs/${job.id}`);
  announce({ type: "deleted", id: job.id });
}

/**
 * Loads something that holds jobs, and keeps those jobs up to date from the event stream.
 * `concerns` tells whether news of a job that is not among them calls for loading again.
 */
export function useLiveJobs<T extends { jobs: Job[] }>(
  key: unknown,
  load: () => Promise<T>,
  concerns: (job: Job, listed: Job | undefined) => boolean = () => false,
): Loaded<T> {
  const [revision, reload] = useRevision();
  const [news] = useState(() => new Map<string, Job>());
  const [, render] = useRevision();
  const loaded = useLoad([key, revision], async () => {
    // An event that arrives during the load is kept: if it is the older of the two, another follows it.
    const before = new Map(news);
    const value = await load();
    for (const [id, job] of before) if (news.get(id) === job) news.delete(id);
    return value;
  });
  const jobs = loaded.value?.jobs.map((job) => news.get(job.id) ?? job) ?? [];

  useJobEvents((event) => {
    if (event.type === "job") {
      const listed = jobs.find((job) => job.id === event.job.id);
      if (listed || loaded.pending) news.set(event.job.id, event.job);
      if (concerns(event.job, listed)) reload();
      else if (listed) render();
    } else if (jobs.some((job) => (event.type === "queue" ? job.status === "queued" : job.id === event.id))) {
      reload();
    }
  });
  return { ...loaded, value: loaded.value && { ...loaded.value, jobs } };
}

export function useJobsById(ids: readonly string[]): Loaded<{ jobs: Job[] }> {
  return useLiveJobs(ids, async () => ({ jobs: await Promise.all(ids.map((id) => get<Job>(path`jobs/${id}`))) }));
}
