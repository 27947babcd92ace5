import { useMemo } from "preact/hooks";
import { LinePlot } from "../../plot/LinePlot";
import type { LineScene } from "../../plot/lines";
import { allCurves, type FigureProps, useShown } from "../figure";
import { nameAmong } from "../run";
import { Layout } from "./Layout";

const DRIFTS = [
  { key: "mass_drift", label: "mass drift", note: "over the total mass" },
  { key: "energy_drift", label: "energy drift", note: "over the waves' energy at the start" },
] as const;

export function DriftFigure(props: FigureProps) {
  const { runs } = props;
  const scenes = useMemo(
    () =>
      DRIFTS.map(
        ({ key, label, note }): LineScene => ({
          title: key === "mass_drift" ? "Change of mass" : "Change of energy",
          note,
          x: { label: "t", units: "s" },
          y: { label, units: "" },
          curves: runs.map((run) => ({
            name: [nameAmong(runs, run), label].filter(Boolean).join(", "),
            x: run.results.times,
            y: run.results[key].map((drift) => drift ?? Number.NaN),
          })),
        }),
      ),
    [runs.map((run) => `${run.job.name} ${run.results.times.length}`).join()],
  );
  const both = useMemo(() => allCurves(scenes), [scenes]);
  useShown(props, undefined, both);
  const note = <p class="help">Open boundaries, wave makers, sponges, friction and breaking change these by design.</p>;
  return (
    <Layout options={note} kind="stack">
      {scenes.map((scene) => (
        <LinePlot key={scene.title} scene={scene} />
      ))}
    </Layout>
  );
}
