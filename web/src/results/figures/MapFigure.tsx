import { length } from "../../lib/span";
import { MapPlot } from "../../plot/MapPlot";
import { Checkbox } from "../../ui/controls";
import { type FigureProps, flagParam, setFlag, ZOOM_HINT } from "../figure";
import { setZoom } from "../plane";
import { useColouredPlane } from "./coloured";
import { Layout } from "./Layout";

/** Shading draws the range of the scale as this high, over the width in view. */
const SHADED_HEIGHT = 0.3;

export function MapFigure(props: FigureProps) {
  const { loaded, options, scene, field } = useColouredPlane(props);
  const shaded = flagParam(props.params, "shading", field.name === "surface");
  const rise =
    scene && shaded
      ? (SHADED_HEIGHT * Math.max(length(scene.view.x), length(scene.view.y))) / length(scene.scale.range)
      : 0;
  return (
    <Layout
      loaded={loaded}
      options={
        <>
          {options}
          <Checkbox label="Shading" checked={shaded} onChange={setFlag("shading")} />
        </>
      }
    >
      {scene && <MapPlot scene={{ ...scene, relief: { field: rise, land: 1 } }} hint={ZOOM_HINT} onView={setZoom} />}
    </Layout>
  );
}
