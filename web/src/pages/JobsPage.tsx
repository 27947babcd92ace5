import { useState } from "preact/hooks";
import { currentUser, get, type Query } from "../api/client";
import { deleteJob, titleOf, useLiveJobs } from "../api/jobs";
import { type Job, type Server, STATUSES, type Sweep } from "../api/types";
import { useLoad } from "../api/useLoad";
import { go, href, type Params, setParams, useTitle } from "../app/router";
import { jobActions, owns } from "../jobs/actions";
import { gridOf, JobProgress, MEDIA, StatusBadge } from "../jobs/JobStatus";
import { SweepBanner, SweepRow, useSweepRevision } from "../jobs/sweeps";
import { capitalise, formatBytes, formatDate, plural } from "../lib/format";
import { useSettled } from "../lib/hooks";
import { Button, Checkbox, Select } from "../ui/controls";
import { confirmRemoval } from "../ui/dialog";
import { Icon } from "../ui/Icon";
import { Menu } from "../ui/Menu";
import { Problem, Waiting } from "../ui/notices";

const PAGE = 50;

async function listJobs(query: Query, pages: number): Promise<{ jobs: Job[]; more: boolean }> {
  const jobs: Job[] = [];
  let cursor: string | undefined;
  do {
    const limit = Math.min(1000, pages * PAGE - jobs.length);
    const page = await get<{ jobs: Job[]; next: string | null }>("jobs", { ...query, limit, cursor });
    jobs.push(...page.jobs);
    cursor = page.next ?? undefined;
  } while (cursor && jobs.length < pages * PAGE);
  return { jobs, more: cursor !== undefined };
}

function JobRow({ job, chosen, onChoose }: { job: Job; chosen: boolean; onChoose: (on: boolean) => void }) {
  return (
    <li class="row job-row">
      <input
        type="checkbox"
        aria-label={`Select ${titleOf(job)}`}
        checked={chosen}
        onChange={(event) => onChoose(event.currentTarget.checked)}
      />
      <div class="row-main">
        <a class="row-title" href={href(`jobs/${job.id}`)}>
          {titleOf(job)}
        </a>
        <p class="muted">
          {[
            MEDIA[job.model],
            gridOf(job.cells),
            !owns(job) && `by ${job.owner}`,
            job.disk_bytes > 0 && formatBytes(job.disk_bytes),
            job.shared && "shared",
            job.keep && "kept",
            job.expires_at && `expires ${formatDate(job.expires_at)}`,
            formatDate(job.created_at),
          ]
            .filter(Boolean)
            .join(" · ")}
          {job.group && [
            " · ",
            <a key="sweep" href={href("jobs", { group: job.group })}>
              sweep
            </a>,
          ]}
        </p>
        {job.error && <p class="fault">{job.error}</p>}
      </div>
      <div class="row-status">
        <StatusBadge job={job} />
        <JobProgress job={job} />
      </div>
      <Menu icon="more" label={`Actions for ${titleOf(job)}`} items={jobActions(job)} />
    </li>
  );
}

const ORDERS = [
  ["", "Newest first"],
  ["oldest", "Oldest first"],
  ["largest", "Largest first"],
] as const;

/** Why no job starts, if the server is holding its queue. */
function HeldQueue({ waiting }: { waiting: unknown }) {
  const reason = useLoad(waiting, () => get<Server>("server")).value?.queue_held;
  return reason ? (
    <p class="notice warning" role="status">
      {reason}
    </p>
  ) : null;
}

export function JobsPage({ params }: { params: Params }) {
  useTitle("Jobs");
  const [pages, setPages] = useState(1);
  const [chosenIds, setChosenIds] = useState<string[]>([]);
  const filters = { q: useSettled(params.q, 200), status: params.status, owner: params.owner, group: params.group };
  const sort = ORDERS.find(([order]) => order === params.sort)?.[0] ?? "";
  // A sweep is one row, unless single jobs are being looked for.
  const folded = !(filters.q || filters.status || filters.group || sort);
  const query = { ...filters, sort, group: folded ? "none" : filters.group };
  const [sweepRevision, reloadSweeps] = useSweepRevision();
  const sweeps =
    useLoad(folded && sweepRevision, async () =>
      folded ? (await get<{ sweeps: Sweep[] }>("sweeps", { limit: 1000 })).sweeps : [],
    ).value ?? [];
  const matches = (job: Job) =>
    (["status", "owner", "group"] as const).every((key) => !query[key] || query[key] === (job[key] ?? "none")) &&
    (job.id === query.q || job.name.toLowerCase().includes(query.q?.toLowerCase() ?? ""));
  const { value, error } = useLiveJobs(
    [query, pages],
    () => listJobs(query, pages),
    (job, listed): boolean => {
      const beyondPage =
        value?.more === true && (sort !== "" || job.created_at < (value.jobs.at(-1)?.created_at ?? ""));
      return listed ? !matches(job) : matches(job) && !beyondPage;
    },
  );
  const jobs = value?.jobs ?? [];
  const chosen = jobs.filter((job) => chosenIds.includes(job.id));
  const choose = (job: Job, on: boolean) =>
    setChosenIds([...chosenIds.filter((id) => id !== job.id), ...(on ? [job.id] : [])]);
  const removeChosen = () =>
    confirmRemoval(
      `Delete ${plural(chosen.length, "job")}?`,
      "Their results will be gone for good.",
      "Delete",
      async () => {
        for (const job of chosen) await deleteJob(job);
      },
    );
  const filtered = Object.values(filters).some(Boolean);
  const oldest = value?.more ? (jobs.at(-1)?.created_at ?? "") : "";
  const listedSweeps = sweeps.filter(
    (sweep) => folded && sweep.created_at >= oldest && (!query.owner || sweep.owner === query.owner),
  );
  const rows = listedSweeps.length
    ? [...jobs, ...listedSweeps].sort((a, b) => b.created_at.localeCompare(a.created_at))
    : jobs;

  return (
    <>
      <div class="heading">
        <h1>Jobs</h1>
        <a class="button primary" href={href("new")}>
          <Icon name="plus" /> New job
        </a>
      </div>
      <HeldQueue waiting={[sweepRevision, ...new Set(jobs.map((job) => job.waiting_for))]} />
      {params.group && <SweepBanner id={params.group} params={params} />}
      <section class="card" aria-label="List of jobs">
        <div class="toolbar">
          <input
            type="checkbox"
            aria-label="Select all"
            checked={jobs.length > 0 && chosen.length === jobs.length}
            onChange={(event) => setChosenIds(event.currentTarget.checked ? jobs.map((job) => job.id) : [])}
          />
          <input
            type="search"
            aria-label="Search by name"
            placeholder="Search by name"
            value={params.q ?? ""}
            onInput={(event) => setParams({ q: event.currentTarget.value })}
          />
          <Select
            bare
            label="Status"
            value={params.status ?? ""}
            choices={[["", "Any status"], ...STATUSES.map((status) => [status, capitalise(status)] as const)]}
            onChange={(status) => setParams({ status })}
          />
          <Select bare label="Order" value={sort} choices={ORDERS} onChange={(order) => setParams({ sort: order })} />
          <Checkbox
            label="Only mine"
            checked={Boolean(params.owner)}
            onChange={(on) => setParams({ owner: on ? currentUser.value?.name : undefined })}
          />
          <div class="buttons">
            {chosen.length > 0 && chosen.every(owns) && <Button onClick={removeChosen}>Delete…</Button>}
            <Button
              icon="compare"
              disabled={chosen.length === 0}
              onClick={() =>
                go("compare", {
                  jobs: chosen
                    .map((job) => job.id)
                    .reverse()
                    .join(","),
                })
              }
            >
              Compare{chosen.length > 0 && ` ${chosen.length}`}
            </Button>
          </div>
        </div>
        <Problem error={error} />
        {!value && !error && <Waiting />}
        <ul class="rows">
          {rows.map((row) =>
            "counts" in row ? (
              <SweepRow key={row.id} sweep={row} changed={reloadSweeps} />
            ) : (
              <JobRow key={row.id} job={row} chosen={chosen.includes(row)} onChoose={(on) => choose(row, on)} />
            ),
          )}
        </ul>
        {value && rows.length === 0 && (
          <div class="empty">
            <p>{filtered ? "No job matches." : "No jobs yet."}</p>
            <a class="button" href={href(filtered ? "jobs" : "")}>
              {filtered ? "Show all jobs" : "Run an example"}
            </a>
          </div>
        )}
      </section>
      {value?.more && <Button onClick={() => setPages(pages + 1)}>Show more jobs</Button>}
    </>
  );
}
