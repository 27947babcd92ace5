import { CUTS, cutsChosen, namedCut } from "../cuts";
import type { FigureProps } from "../figure";
import { type Trace, useProfiles } from "../profiles";
import { nameAmong } from "../run";
import { Layout } from "./Layout";

/** 1-D runs as they are, and others along the lines chosen for them. */
export function ProfileFigure(props: FigureProps) {
  const { runs, params } = props;
  const radial = runs.some((run) => run.results.geometry !== "cartesian");
  const traces = runs.flatMap((run): Trace[] => {
    const name = nameAmong(runs, run);
    if (run.results.axes.length === 1) return [{ run, name }];
    return CUTS.filter(([cut]) => cutsChosen(params, run.job.id).includes(cut)).map(([cut, text]) => ({
      run,
      name: name ? `${name}, ${text}` : text,
      cut: namedCut(run.results.axes, cut, radial),
    }));
  });
  const alongX = runs.every((run) => cutsChosen(params, run.job.id).join() === "x");
  const label = radial ? "r" : alongX ? "x" : "position along the line";
  const { loaded, options, plot } = useProfiles(props, traces as [Trace, ...Trace[]], { label, units: "m" });
  return (
    <Layout loaded={loaded} options={options}>
      {plot}
    </Layout>
  );
}
