import { currentUser, path, send } from "../api/client";
import { deleteJob, isActive, titleOf } from "../api/jobs";
import type { Job } from "../api/types";
import { go } from "../app/router";
import { formatNumber } from "../lib/format";
import { askName, confirmRemoval, showDialog } from "../ui/dialog";
import type { MenuItem } from "../ui/Menu";
import { toast } from "../ui/toasts";

export function owns(thing: { owner: string }): boolean {
  return thing.owner === currentUser.value?.name;
}

/** Renaming and sharing, which jobs, sweeps and files have in common. */
export function ownerActions(
  route: string,
  thing: { name: string; shared: boolean },
  changed?: () => void,
): MenuItem[] {
  const change = async (body: { name: string } | { shared: boolean }) => {
    await send("PATCH", route, { body });
    changed?.();
  };
  const share = async () => {
    await change({ shared: !thing.shared });
    toast(thing.shared ? "Only you can see it now." : "Everyone in the lab can see it now.");
  };
  return [
    { label: "Rename…", run: () => askName("Rename", thing.name, (name) => change({ name })) },
    { label: thing.shared ? "Stop sharing" : "Share with the lab", run: share },
  ];
}

/** A kept job or sweep never expires. */
export function keepAction(route: string, thing: { keep: boolean }, changed?: () => void): MenuItem {
  const run = async () => {
    await send("PATCH", route, { body: { keep: !thing.keep } });
    changed?.();
  };
  return { label: thing.keep ? "Stop keeping" : "Keep: never expire", run };
}

export function cancelJob(job: Job): Promise<null> {
  return send("POST", path`jobs/${job.id}/cancel`);
}

function askToContinue(job: Job): void {
  const finished = job.status === "succeeded";
  const run = (entries: Record<string, string>) => {
    const end = Number(entries.end);
    return send("POST", path`jobs/${job.id}/continue`, { body: !finished && end === job.end_time ? {} : { end } });
  };
  const body = (
    <>
      <p>
        {finished ? `The run ended at ${formatNumber(job.end_time, 7)} s. ` : "The run stopped early. "}
        It goes on from its last checkpoint and keeps its frames.
      </p>
      <label class="stacked">
        End time (s)
        <input name="end" type="number" step="any" required defaultValue={String(job.end_time * (finished ? 2 : 1))} />
      </label>
    </>
  );
  showDialog({ title: "Continue the job", body, action: { label: "Continue", run } });
}

export function jobActions(job: Job, deleted?: () => void): MenuItem[] {
  const clone = { label: "Clone", run: () => go("new", { clone: job.id }) };
  if (!owns(job)) return [clone];
  const remove = () =>
    confirmRemoval(
      "Delete the job?",
      `“${titleOf(job)}” and its results will be gone for good.`,
      "Delete",
      async () => {
        deleted?.();
        await deleteJob(job);
      },
    );
  return [
    isActive(job)
      ? { label: "Cancel", run: () => cancelJob(job) }
      : { label: "Continue…", run: () => askToContinue(job) },
    clone,
    ...ownerActions(path`jobs/${job.id}`, job),
    keepAction(path`jobs/${job.id}`, job),
    { label: "Delete…", danger: true, run: remove },
  ];
}
