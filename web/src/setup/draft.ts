/** The job being edited, and the drafts before it, kept for the life of the tab. */
import { get, path } from "../api/client";
import type { InputFile, Job } from "../api/types";
import type { Params } from "../app/router";
import { type JsonObject, prettyJson, withValue } from "../lib/json";
import { STARTER, startedFromBed, withMaps } from "./beds";

const KEY = "undular-drafts";
const MOST_EARLIER = 10;

interface Drafts {
  text: string;
  /** The text as it was opened or last run, which can be had again elsewhere. */
  safe: string;
  /** Edited texts that another took the place of, newest first. */
  earlier: string[];
}

export const STARTER_TEXT = prettyJson(STARTER);

export function drafts(): Drafts {
  return { text: STARTER_TEXT, safe: STARTER_TEXT, earlier: [], ...JSON.parse(sessionStorage.getItem(KEY) ?? "{}") };
}

export function keepDraft(changes: Partial<Drafts>): void {
  sessionStorage.setItem(KEY, JSON.stringify({ ...drafts(), ...changes }));
}

/** Puts `next` in the editor, and sets the present draft aside if it has edits. */
export function replaceDraft(next: string): string {
  const { text, safe, earlier } = drafts();
  const kept = new Set([...(text === safe ? [] : [text]), ...earlier]);
  const isEdited = kept.delete(next);
  keepDraft({ text: next, safe: isEdited ? "" : next, earlier: [...kept].slice(0, MOST_EARLIER) });
  return next;
}

export function forgetDrafts(): void {
  sessionStorage.removeItem(KEY);
}

async function sourceJob({ example, clone, bed }: Params): Promise<JsonObject | undefined> {
  if (example) return withMaps(await get<JsonObject>(path`examples/${example}`));
  if (bed)
    return startedFromBed(withValue(STARTER, "/model/bed", { file: bed }), await get<InputFile>(path`files/${bed}`));
  if (!clone) return undefined;
  const [submitted, job] = await Promise.all([
    get<JsonObject>(path`jobs/${clone}/request.json`),
    get<Job>(path`jobs/${clone}`),
  ]);
  // The job may have been renamed or continued since it was submitted.
  return { ...submitted, ...(job.name && { name: job.name }), time: { end: job.end_time } };
}

/** The text to begin with: an example, a clone of a job, a job on an uploaded bed, or else the draft. */
export async function openingText(params: Params): Promise<string> {
  const job = await sourceJob(params);
  return job ? replaceDraft(prettyJson(job)) : drafts().text;
}
