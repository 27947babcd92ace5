import { get } from "../api/client";
import { submitJob } from "../api/jobs";
import { AXIS_NAMES, type Example } from "../api/types";
import { useLoad } from "../api/useLoad";
import { go, href, useTitle } from "../app/router";
import { gridOf } from "../jobs/JobStatus";
import { valueAt } from "../lib/json";
import { Button } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { Problem, Waiting } from "../ui/notices";

/** The files in web/pictures, listed by the build. */
declare const PICTURES: string[];

function ExampleCard({ example }: { example: Example }) {
  const cells = AXIS_NAMES.map((axis) => valueAt(example.job, `/grid/${axis}/cells`));
  const picture = `example-${example.id}.webp`;
  const run = async () => go(`jobs/${(await submitJob(example.job)).id}`, { play: 1 });
  return (
    <li class="card example">
      <div class="picture">
        {PICTURES.includes(picture) ? <img src={picture} alt="" loading="lazy" /> : <Icon name="compare" />}
      </div>
      <h3>{example.title}</h3>
      <p>{example.description}</p>
      <div class="buttons">
        <span class="muted">{gridOf(cells.filter((count) => typeof count === "number"))}</span>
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
  const groups = new Set(value?.examples.map((example) => example.group));
  return (
    <>
      <div class="heading">
        <div>
          <h1>Make a wave</h1>
          <p class="muted">Run an example and watch it unfold, or open one and make it your own.</p>
        </div>
        <a class="button" href={href("new")}>
          <Icon name="plus" /> New job
        </a>
      </div>
      <Problem error={error} />
      {!value && !error && <Waiting />}
      {[...groups].map((group) => (
        <section key={group} class="shelf">
          <h2>{group}</h2>
          <ul>
            {value?.examples.map(
              (example) => example.group === group && <ExampleCard key={example.id} example={example} />,
            )}
          </ul>
        </section>
      ))}
    </>
  );
}
