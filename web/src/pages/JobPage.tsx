import { apiUrl, asText, path, request } from "../api/client";
import { isActive, titleOf, useJobsById } from "../api/jobs";
import type { Job } from "../api/types";
import { go, href, type Params, useTitle } from "../app/router";
import { cancelJob, jobActions, owns } from "../jobs/actions";
import { JobFacts, RunWarnings } from "../jobs/JobFacts";
import { JobProgress, StatusBadge, waitingText } from "../jobs/JobStatus";
import { useRuns } from "../results/run";
import { Viewer } from "../results/Viewer";
import { viewsOfJob } from "../results/views";
import { curlCommand } from "../setup/curl";
import { Button } from "../ui/controls";
import { showText } from "../ui/dialog";
import { Icon } from "../ui/Icon";
import { Menu } from "../ui/Menu";
import { Failure, Problem, Waiting } from "../ui/notices";

function NoFrames({ job }: { job: Job }) {
  if (job.status === "queued") return <Waiting>{waitingText(job)}</Waiting>;
  if (job.status === "running" || job.frames > 0) return <Waiting>Waiting for the first frame…</Waiting>;
  return <p class="empty">The job ended before its first frame.</p>;
}

export function JobPage({ id, params }: { id: string; params: Params }) {
  const { value, error } = useJobsById([id]);
  const [job] = value?.jobs ?? [];
  const runs = useRuns(value?.jobs ?? []);
  const [run] = runs.value ?? [];
  useTitle(job ? titleOf(job) : "Job");
  if (!job) return error ? <Failure heading="This job cannot be shown" error={error} /> : <Waiting />;

  const text = async (file: string) => asText(await request("GET", path`jobs/${id}/${file}`));
  const showCurl = async () =>
    showText("Submit with curl", undefined, curlCommand(apiUrl("jobs"), await text("request.json")));
  return (
    <>
      <div class="heading">
        <div>
          <h1>{titleOf(job)}</h1>
          <p class="status-line">
            <StatusBadge job={job} />
            <JobProgress job={job} />
            {job.shared && <span class="badge">Shared</span>}
            {job.keep && <span class="badge">Kept</span>}
            {job.group && <a href={href("jobs", { group: job.group })}>Part of a sweep</a>}
          </p>
        </div>
        <div class="buttons">
          {isActive(job) && owns(job) && (
            <Button icon="stop" onClick={() => cancelJob(job)}>
              Cancel
            </Button>
          )}
          <a class="button" href={href("compare", { jobs: id })}>
            <Icon name="compare" /> Compare
          </a>
          <a class="button" href={href("new", { clone: id })}>
            <Icon name="copy" /> Clone
          </a>
          <Menu
            icon="more"
            label="Actions"
            items={[
              {
                label: "Show the job's JSON",
                run: async () => showText("The job, with its defaults", undefined, await text("job.json")),
              },
              job.status !== "queued" && {
                label: "Show the log",
                run: async () => showText("Log", undefined, (await text("log")) || "(empty)"),
              },
              { label: "Submit with curl", run: showCurl },
              ...jobActions(job, () => go("jobs")).filter(({ label }) => label !== "Clone" && label !== "Cancel"),
            ]}
          />
        </div>
      </div>
      {job.error && (
        <p class="notice error" role="alert">
          <strong>The run failed.</strong> {job.error}
        </p>
      )}
      <RunWarnings job={job} />
      <div class="with-side">
        {run ? (
          <Viewer runs={[run]} views={viewsOfJob(run)} params={params} title={titleOf(job)} />
        ) : (
          <div class="card blank-viewer">{runs.error ? <Problem error={runs.error} /> : <NoFrames job={job} />}</div>
        )}
        <JobFacts job={job} resolved={run?.resolved} />
      </div>
    </>
  );
}
