import { apiUrl, get, path, send } from "../api/client";
import { useJobEvents } from "../api/events";
import { STATUSES, type Sweep } from "../api/types";
import { useLoad } from "../api/useLoad";
import { go } from "../app/router";
import { useRevision } from "../lib/hooks";
import { confirmRemoval } from "../ui/dialog";
import { Icon } from "../ui/Icon";
import { Menu } from "../ui/Menu";
import { ownerActions, owns } from "./actions";

export function SweepBanner({ id }: { id: string }) {
  const route = path`sweeps/${id}`;
  const [revision, reload] = useRevision();
  const sweep = useLoad([id, revision], () => get<Sweep>(route)).value;
  useJobEvents((event) => {
    const progressOnly = event.type === "job" && event.job.status === "running" && event.job.progress > 0;
    if (!progressOnly) reload();
  });
  if (!sweep) return null;

  const counts = STATUSES.filter((status) => sweep.counts[status]).map((status) => `${sweep.counts[status]} ${status}`);
  const remove = () =>
    confirmRemoval("Delete the sweep?", "All its jobs and their results will be gone for good.", "Delete", async () => {
      go("jobs");
      await send("DELETE", route);
    });
  return (
    <section class="card padded heading" aria-label="Sweep">
      <div>
        <h2>{sweep.name || "Sweep"}</h2>
        <p class="muted">
          A sweep over {Object.keys(sweep.parameters).join(", ")}: {counts.join(", ")}
        </p>
      </div>
      <div class="buttons">
        <a class="button" href={apiUrl(`${route}/summary.csv`)} download>
          <Icon name="download" /> Table (CSV)
        </a>
        {owns(sweep) && (
          <Menu
            icon="more"
            label="Actions for the sweep"
            items={[
              { label: "Cancel unfinished jobs", run: () => send("POST", `${route}/cancel`) },
              ...ownerActions(route, sweep, reload),
              { label: "Delete…", danger: true, run: remove },
            ]}
          />
        )}
      </div>
    </section>
  );
}
