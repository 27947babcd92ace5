/** The page's one event stream, which also notices the server going and coming back. */
import { useEffect } from "preact/hooks";
import { useLatest } from "../lib/hooks";
import { Store } from "../lib/store";
import { apiUrl, currentUser, get } from "./client";
import type { Job, User } from "./types";

export type JobEvent = { type: "job"; job: Job } | { type: "deleted"; id: string } | { type: "queue" };

export const connected = new Store(true);
/** Advances whenever events may have been missed, so that everything shown is loaded again. */
export const epoch = new Store(0);

const RETRY_MILLISECONDS = 1000;
const listeners = new Set<(event: JobEvent) => void>();
let source: EventSource | undefined;
let retry: ReturnType<typeof setTimeout> | undefined;

export function announce(event: JobEvent): void {
  for (const listener of [...listeners]) listener(event);
}

export function useJobEvents(listener: (event: JobEvent) => void): void {
  const latest = useLatest(listener);
  useEffect(() => {
    const relay = (event: JobEvent) => latest.current(event);
    listeners.add(relay);
    return () => void listeners.delete(relay);
  }, [latest]);
}

/** Asks who is logged in until the server answers. */
export async function refreshSession(): Promise<void> {
  clearTimeout(retry);
  try {
    currentUser.set((await get<{ user: User | null }>("session")).user);
    connected.set(true);
    followIfWanted();
  } catch {
    connected.set(false);
    retry = setTimeout(refreshSession, RETRY_MILLISECONDS);
  }
}

function stop(): void {
  source?.close();
  source = undefined;
}

/** A browser keeps only six connections to a server, so a hidden tab gives up its stream. */
function followIfWanted(): void {
  if (!currentUser.value || document.hidden) stop();
  else source ??= follow();
}

function follow(): EventSource {
  const stream = new EventSource(apiUrl("events"));
  stream.addEventListener("reset", () => epoch.set(epoch.value + 1));
  stream.addEventListener("job", ({ data }) => announce({ type: "job", job: JSON.parse(data) }));
  stream.addEventListener("deleted", ({ data }) => announce({ type: "deleted", id: JSON.parse(data).id }));
  stream.addEventListener("queue", () => announce({ type: "queue" }));
  // EventSource gives up for good on a proxy's 502, and cannot tell an ended login from an absent server.
  stream.addEventListener("error", () => {
    stop();
    retry = setTimeout(refreshSession, RETRY_MILLISECONDS);
  });
  return stream;
}

export function connect(): void {
  currentUser.watch(followIfWanted);
  document.addEventListener("visibilitychange", followIfWanted);
  void refreshSession();
}
