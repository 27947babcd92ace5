import { numbersIn } from "../../app/router";
import { clamp } from "../../lib/span";
import { SurfacePlot } from "../../plot/surface/SurfacePlot";
import { type Camera, HOME } from "../../plot/surface/scene";
import { type FigureProps, setNumbers } from "../figure";
import { useColouredPlane } from "./coloured";
import { Layout } from "./Layout";

export function SurfaceFigure(props: FigureProps) {
  const { loaded, options, scene } = useColouredPlane({ ...props, params: { ...props.params, zoom: undefined } });
  const [turn = 0, tilt = 0, zoom = 0] = numbersIn(props.params.camera, 3) ?? HOME;
  const camera: Camera = [turn, clamp(tilt, 8, 90), clamp(zoom, 0.5, 6)];
  const setCamera = (next: Camera | undefined) =>
    setNumbers(
      "camera",
      next?.map((part) => Number(part.toFixed(2))),
    );
  return (
    <Layout loaded={loaded} options={options}>
      {scene && (
        <SurfacePlot
          scene={{ ...scene, layer: scene.layers[0], heights: scene.scale.range, camera }}
          onCamera={setCamera}
        />
      )}
    </Layout>
  );
}
