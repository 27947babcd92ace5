import { get } from "../api/client";
import { submitJob } from "../api/jobs";
import { AXIS_NAMES, type Example } from "../api/types";
import { useLoad } from "../api/useLoad";
import { go, href, useTitle } from "../app/router";
import { UploadButton } from "../files/uploads";
import { gridOf } from "../jobs/JobStatus";
import { valueAt } from "../lib/json";
import { withMaps } from "../setup/beds";
import { Button } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { Problem, Waiting } from "../ui/notices";

/** The files in web/pictures, listed by the build. */
declare const PICTURES: string[];

async function runTogether(examples: Example[]): Promise<void> {
  const ids: string[] = [];
  for (const { job } of examples) ids.push((await submitJob(withMaps(job))).id);
  // Against a radial run, the diagonal shows how round the waves stay.
  const radial = examples.some(({ job }) => String(valueAt(job, "/grid/geometry")).startsWith("radial"));
  const cuts = examples.flatMap(({ job }, i) =>
    radial && valueAt(job, "/grid/y") ? [[`cut-${ids[i]}`, "x,diagonal"]] : [],
  );
  go("compare", { jobs: ids.join(","), play: 1, ...Object.fromEntries(cuts) });
}

function ExampleCard({ example, partners }: { example: Example; partners: Example[] }) {
  const cells = AXIS_NAMES.map((axis) => valueAt(example.job, `/grid/${axis}/cells`));
  const picture = `example-${example.id}.webp`;
  const run = async () => go(`jobs/${(await submitJob(withMaps(example.job))).id}`, { play: 1 });
  return (
    <li class="card example">
      <div class="picture">
        {PICTURES.includes(picture) ? <img src={picture} alt="" loading="lazy" /> : <Icon name="compare" />}
        <span>{gridOf(cells.filter((count) => typeof count === "number"))}</span>
      </div>
      <h3>{example.title}</h3>
      <p>{example.description}</p>
      <div class="buttons">
        {partners.length > 0 && (
          <Button
            kind="quiet"
            icon="compare"
            label={`Compare ${example.title} with ${partners.map(({ title }) => title).join(" and ")}: runs them all`}
            onClick={() => runTogether([example, ...partners])}
          >
            Compare
          </Button>
        )}
        <a class="button" href={href("new", { example: example.id })} aria-label={`Edit ${example.title}`}>
          Edit
        </a>
        <Button kind="primary" icon="play" label={`Run ${example.title}`} onClick={run}>
          Run
        </Button>
      </div>
    </li>
  );
}

export function GalleryPage() {
  useTitle("Examples");
  const { value, error } = useLoad(null, () => get<{ examples: Example[] }>("examples"));
  const examples = value?.examples ?? [];
  const groups = new Set(examples.map((example) => example.group));
  return (
    <>
      <div class="heading">
        <div>
          <h1>Make a wave</h1>
          <p class="muted">
            Run an example and watch it unfold, open one and make it your own, or upload a sea bed or a flume's profile.
          </p>
        </div>
        <div class="buttons">
          <UploadButton onUploaded={(file) => go("new", { bed: file.id })}>Start from a bed</UploadButton>
          <a class="button" href={href("new")}>
            <Icon name="plus" /> New job
          </a>
        </div>
      </div>
      <Problem error={error} />
      {!value && !error && <Waiting />}
      {[...groups].map((group) => (
        <section key={group} class="shelf">
          <h2>{group}</h2>
          <ul>
            {examples
              .filter((example) => example.group === group)
              .map((example) => (
                <ExampleCard
                  key={example.id}
                  example={example}
                  partners={examples.filter(({ id }) => example.compare_with.includes(id))}
                />
              ))}
          </ul>
        </section>
      ))}
    </>
  );
}
