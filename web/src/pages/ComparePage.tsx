import { useState } from "preact/hooks";
import { get } from "../api/client";
import { titleOf, useJobsById } from "../api/jobs";
import type { Job } from "../api/types";
import { useLoad } from "../api/useLoad";
import { href, type Params, setParams, useTitle } from "../app/router";
import { gridOf, JobProgress, StatusBadge } from "../jobs/JobStatus";
import { useSettled } from "../lib/hooks";
import { CUTS, type CutName, cutsChosen } from "../results/cuts";
import { useRuns } from "../results/run";
import { Viewer } from "../results/Viewer";
import { viewsOfComparison } from "../results/views";
import { Button, Checkbox } from "../ui/controls";
import { Failure, Problem, Waiting } from "../ui/notices";

function Member({ job, params, onRemove }: { job: Job; params: Params; onRemove: () => void }) {
  const cuts = cutsChosen(params, job.id);
  const toggle = (cut: CutName, on: boolean) =>
    setParams({ [`cut-${job.id}`]: [...cuts.filter((other) => other !== cut), ...(on ? [cut] : [])].join(",") });
  return (
    <li class="member">
      <a href={href(`jobs/${job.id}`)}>{titleOf(job)}</a>
      <Button kind="quiet" icon="close" label={`Remove ${titleOf(job)}`} onClick={onRemove} />
      <p class="status-line muted">
        {gridOf(job.cells)}
        {job.status !== "succeeded" && [
          <StatusBadge key="status" job={job} />,
          <JobProgress key="progress" job={job} />,
        ]}
      </p>
      {job.cells.length > 1 && (
        <fieldset class="checks" aria-label={`Sections of ${titleOf(job)}`}>
          {CUTS.map(([cut, text]) => (
            <Checkbox key={cut} label={text} checked={cuts.includes(cut)} onChange={(on) => toggle(cut, on)} />
          ))}
        </fieldset>
      )}
    </li>
  );
}

function AddJob({ members, onAdd }: { members: Job[]; onAdd: (id: string) => void }) {
  const [search, setSearch] = useState("");
  const query = { q: useSettled(search, 200), model: members[0]?.model, limit: members.length + 6 };
  const found = useLoad(query, () => get<{ jobs: Job[] }>("jobs", query)).value?.jobs;
  const others = found?.filter((job) => !members.some(({ id }) => id === job.id)).slice(0, 6);
  return (
    <section class="card padded">
      <h2>Add a job</h2>
      <input
        type="search"
        aria-label="Search by name"
        placeholder="Search by name"
        onInput={(event) => setSearch(event.currentTarget.value)}
      />
      <ul class="offers">
        {others?.map((job) => (
          <li key={job.id}>
            <Button kind="quiet" icon="plus" onClick={() => onAdd(job.id)}>
              <span>
                {titleOf(job)} <span class="muted">{gridOf(job.cells)}</span>
              </span>
            </Button>
          </li>
        ))}
      </ul>
      {others?.length === 0 && <p class="muted">No other job of this medium matches.</p>}
    </section>
  );
}

export function ComparePage({ params }: { params: Params }) {
  useTitle("Compare");
  const ids = [...new Set(params.jobs?.split(",").filter(Boolean))];
  const { value, error } = useJobsById(ids);
  const jobs = value?.jobs ?? [];
  const runs = useRuns(jobs);
  if (!value) return error ? <Failure heading="These jobs cannot be compared" error={error} /> : <Waiting />;
  const [first, ...rest] = runs.value ?? [];
  const setIds = (next: string[]) => setParams({ jobs: next.join(",") });

  return (
    <>
      <div class="heading">
        <h1>Compare</h1>
      </div>
      <div class="with-side">
        {first ? (
          <Viewer
            runs={[first, ...rest]}
            views={viewsOfComparison([first, ...rest])}
            params={params}
            title="Comparison"
          />
        ) : (
          <div class="card blank-viewer">
            <Problem error={runs.error} />
            {jobs.length ? (
              <Waiting>Waiting for the first frame…</Waiting>
            ) : (
              <p class="empty">Add the jobs to compare.</p>
            )}
          </div>
        )}
        <aside class="side" aria-label="Jobs compared">
          {jobs.length > 0 && (
            <section class="card padded">
              <h2>On the plot</h2>
              <ul>
                {jobs.map((job) => (
                  <Member
                    key={job.id}
                    job={job}
                    params={params}
                    onRemove={() => setIds(ids.filter((id) => id !== job.id))}
                  />
                ))}
              </ul>
            </section>
          )}
          <AddJob members={jobs} onAdd={(id) => setIds([...ids, id])} />
        </aside>
      </div>
    </>
  );
}
