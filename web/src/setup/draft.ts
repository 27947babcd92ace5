/** The job being edited, kept for the life of the tab so that a reload or a look elsewhere loses nothing. */
import { get, path } from "../api/client";
import type { Job } from "../api/types";
import type { Params } from "../app/router";
import { type JsonObject, prettyJson } from "../lib/json";

const KEY = "undular-draft";

export const STARTER = prettyJson({
  name: "A hump of water",
  model: { type: "sgn" },
  grid: { x: { min: -50, max: 50, cells: 500 } },
  initial: { surface: "1 + 0.4 * exp(-(x / 4)^2)" },
  time: { end: 12 },
});

export function keepDraft(text: string): void {
  sessionStorage.setItem(KEY, text);
}

export function forgetDraft(): void {
  sessionStorage.removeItem(KEY);
}

/** The text to begin with: an example, a clone of a job, or else the draft. */
export async function openingText({ example, clone }: Params): Promise<string> {
  if (example) return prettyJson(await get<JsonObject>(path`examples/${example}`));
  if (!clone) return sessionStorage.getItem(KEY) ?? STARTER;
  const [submitted, job] = await Promise.all([
    get<JsonObject>(path`jobs/${clone}/request.json`),
    get<Job>(path`jobs/${clone}`),
  ]);
  // The job may have been renamed or continued since it was submitted.
  return prettyJson({ ...submitted, ...(job.name && { name: job.name }), time: { end: job.end_time } });
}
