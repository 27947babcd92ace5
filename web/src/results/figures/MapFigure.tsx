import { useMemo } from "preact/hooks";
import { useLoad } from "../../api/useLoad";
import { length, roundStep } from "../../lib/span";
import { MapPlot } from "../../plot/MapPlot";
import { landRelief } from "../../plot/paint";
import { Checkbox } from "../../ui/controls";
import { loadPlane, loadShoreline } from "../data";
import { currentFields } from "../fields";
import { type FigureProps, flagParam, setFlag, ZOOM_HINT } from "../figure";
import { usualRange } from "../options";
import { setZoom, windowOf } from "../plane";
import type { Run } from "../run";
import { useColouredPlane } from "./coloured";
import { Layout } from "./Layout";

/** Shading draws the range of the scale as this high, over the width in view. */
const SHADED_HEIGHT = 0.3;

async function loadCurrents(run: Run, names: readonly string[], frame: number) {
  const load = (at: number) => Promise.all(names.map((name) => loadPlane(run, name, at, {})));
  // The arrows' scale comes from the newest frame, so that it holds still during playback.
  const [[u, v], [lastU, lastV]] = await Promise.all([load(frame), load(run.results.times.length - 1)]);
  if (!u || !v || !lastU || !lastV) return undefined;
  const [, fastest] = usualRange(
    lastU.values.map((along, i) => Math.hypot(along, lastV.values[i] as number) || Number.NaN),
    0.04,
  );
  return { u, v, speed: fastest > 0 ? roundStep([0, fastest], 1) : 1 };
}

export function MapFigure(props: FigureProps) {
  const {
    runs: [run],
    params,
    frame,
  } = props;
  const { loaded, options, scene, field, plane } = useColouredPlane(props);
  const shaded = flagParam(params, "shading", field.name === "surface");
  const rise =
    scene && shaded
      ? (SHADED_HEIGHT * Math.max(length(scene.view.x), length(scene.view.y))) / length(scene.scale.range)
      : 0;
  const shoreline = useLoad(windowOf(plane), () => loadShoreline(run, windowOf(plane)));
  const velocities = currentFields(run, field.name);
  const arrows = flagParam(params, "arrows", field.name === "mean_current");
  const currents = useLoad(arrows && [velocities, frame], async () =>
    arrows && velocities ? loadCurrents(run, velocities, frame) : undefined,
  );
  const land = useMemo(() => (scene ? landRelief(scene.layers[0]) : 1), [shoreline.value, scene === undefined]);
  return (
    <Layout
      loaded={{ ...loaded, pending: loaded.pending || shoreline.pending || currents.pending }}
      options={
        <>
          {options}
          <Checkbox label="Shading" checked={shaded} onChange={setFlag("shading")} />
          {velocities && <Checkbox label="Current arrows" checked={arrows} onChange={setFlag("arrows")} />}
        </>
      }
    >
      {scene && (
        <MapPlot
          scene={{ ...scene, relief: { field: rise, land }, shoreline: shoreline.value, currents: currents.value }}
          hint={ZOOM_HINT}
          onView={setZoom}
        />
      )}
    </Layout>
  );
}
