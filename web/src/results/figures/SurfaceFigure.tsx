import { useLoad } from "../../api/useLoad";
import { numbersIn } from "../../app/router";
import { clamp } from "../../lib/span";
import { type Camera, HOME } from "../../plot/surface/camera";
import { wallsOf } from "../../setup/sketch";
import { Checkbox } from "../../ui/controls";
import { loadPlane } from "../data";
import { type FigureProps, flagParam, setFlag, setNumbers } from "../figure";
import { fieldOf } from "../run";
import { useColouredPlane } from "./coloured";
import { Layout } from "./Layout";

export function SurfaceFigure(props: FigureProps) {
  const { loaded, options, scene } = useColouredPlane({ ...props, params: { ...props.params, zoom: undefined } });
  const [run] = props.runs;
  // The drawing code is fetched when this view is first opened.
  const drawing = useLoad(null, () => import("../../plot/surface/SurfacePlot"));
  const SurfacePlot = drawing.value?.SurfacePlot;
  const hasBed = loaded.value?.field === "surface" && fieldOf(run, "bed") !== undefined;
  const showBed = hasBed && flagParam(props.params, "bed", true);
  const bedFrame = fieldOf(run, "bed")?.steady ? 0 : (loaded.value?.frame ?? 0);
  const bed = useLoad(showBed && bedFrame, async () => (showBed ? loadPlane(run, "bed", bedFrame, {}) : undefined));
  const [turn = 0, tilt = 0, zoom = 0] = numbersIn(props.params.camera, 3) ?? HOME;
  const camera: Camera = [turn, clamp(tilt, 8, 90), clamp(zoom, 0.5, 6)];
  const setCamera = (next: Camera | undefined) =>
    setNumbers(
      "camera",
      next?.map((part) => Number(part.toFixed(2))),
    );
  return (
    <Layout
      loaded={{
        ...loaded,
        error: loaded.error ?? drawing.error,
        pending: loaded.pending || drawing.pending || bed.pending,
      }}
      options={
        <>
          {options}
          {hasBed && <Checkbox label="Sea bed" checked={showBed} onChange={setFlag("bed")} />}
        </>
      }
    >
      {scene && SurfacePlot && (
        <SurfacePlot
          scene={{
            ...scene,
            layer: scene.layers[0],
            bed: showBed ? bed.value?.values : undefined,
            walls: loaded.value?.field === "surface" ? wallsOf(run.resolved) : [],
            heights: scene.scale.range,
            camera,
          }}
          onCamera={setCamera}
        />
      )}
    </Layout>
  );
}
