/** A sweep as one thing: its row in the list of jobs, and its heading over its own jobs. */
import { apiUrl, get, path, send } from "../api/client";
import { useJobEvents } from "../api/events";
import { STATUSES, type Sweep } from "../api/types";
import { useLoad } from "../api/useLoad";
import { go, href, type Params } from "../app/router";
import { formatBytes, formatDate, plural } from "../lib/format";
import { useRevision } from "../lib/hooks";
import { confirmRemoval } from "../ui/dialog";
import { Icon } from "../ui/Icon";
import { Menu, type MenuItem } from "../ui/Menu";
import { keepAction, ownerActions, owns } from "./actions";
import { SweepPlot } from "./SweepPlot";

const titleOf = (sweep: Sweep) => sweep.name || "Sweep";

function countsText({ counts }: Sweep): string {
  return STATUSES.filter((status) => counts[status])
    .map((status) => `${counts[status]} ${status}`)
    .join(", ");
}

/** A counter that advances when a job of some sweep starts, ends or goes, and the function that advances it. */
export function useSweepRevision(): [number, () => void] {
  const [revision, reload] = useRevision();
  useJobEvents((event) => {
    const isProgress = event.type === "job" && event.job.status === "running" && event.job.progress > 0;
    if (event.type === "deleted" || (event.type === "job" && event.job.group && !isProgress)) reload();
  });
  return [revision, reload];
}

function sweepActions(sweep: Sweep, changed: () => void): (MenuItem | false)[] {
  const route = path`sweeps/${sweep.id}`;
  const { queued, running, failed, cancelled } = sweep.counts;
  const remove = () =>
    confirmRemoval("Delete the sweep?", "All its jobs and their results will be gone for good.", "Delete", async () => {
      go("jobs");
      await send("DELETE", route);
    });
  return [
    queued + running > 0 && { label: "Cancel unfinished jobs", run: () => send("POST", `${route}/cancel`) },
    failed + cancelled > 0 && {
      label: "Continue failed and cancelled jobs",
      run: () => send("POST", `${route}/continue`, { body: { cancelled: true } }),
    },
    ...ownerActions(route, sweep, changed),
    keepAction(route, sweep, changed),
    { label: "Delete…", danger: true, run: remove },
  ];
}

export function SweepRow({ sweep, changed }: { sweep: Sweep; changed: () => void }) {
  const { queued, running, failed, cancelled, succeeded } = sweep.counts;
  const tone = running ? "running" : queued ? "queued" : failed ? "failed" : cancelled ? "cancelled" : "succeeded";
  const facts = [
    `${plural(queued + running + failed + cancelled + succeeded, "job")} over ${Object.keys(sweep.parameters).join(", ")}`,
    formatBytes(sweep.disk_bytes),
    !owns(sweep) && `by ${sweep.owner}`,
    sweep.shared && "shared",
    sweep.keep && "kept",
    formatDate(sweep.created_at),
  ];
  return (
    <li class="row job-row">
      <Icon name="compare" />
      <div class="row-main">
        <a class="row-title" href={href("jobs", { group: sweep.id })}>
          {titleOf(sweep)}
        </a>
        <p class="muted">{facts.filter(Boolean).join(" · ")}</p>
      </div>
      <div class="row-status">
        <span class={`badge ${tone}`}>Sweep</span>
        <span class="muted">{countsText(sweep)}</span>
      </div>
      <Menu
        icon="more"
        label={`Actions for ${titleOf(sweep)}`}
        items={[
          { label: "Table (CSV)", url: apiUrl(path`sweeps/${sweep.id}/summary.csv`) },
          ...(owns(sweep) ? sweepActions(sweep, changed) : []),
        ]}
      />
    </li>
  );
}

export function SweepBanner({ id, params }: { id: string; params: Params }) {
  const route = path`sweeps/${id}`;
  const [revision, reload] = useSweepRevision();
  const sweep = useLoad([id, revision], () => get<Sweep>(route)).value;
  if (!sweep) return null;
  return (
    <section class="card padded" aria-label="Sweep">
      <div class="heading">
        <div>
          <h2>{titleOf(sweep)}</h2>
          <p class="muted">
            A sweep over {Object.keys(sweep.parameters).join(", ")}: {countsText(sweep)}
          </p>
        </div>
        <div class="buttons">
          <a class="button" href={apiUrl(`${route}/summary.csv`)} download>
            <Icon name="download" /> Table (CSV)
          </a>
          {owns(sweep) && <Menu icon="more" label="Actions for the sweep" items={sweepActions(sweep, reload)} />}
        </div>
      </div>
      {sweep.counts.succeeded > 0 && <SweepPlot sweep={sweep} title={titleOf(sweep)} params={params} />}
    </section>
  );
}
