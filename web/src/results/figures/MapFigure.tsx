import { extent, length } from "../../lib/span";
import { MapPlot } from "../../plot/MapPlot";
import { wetValues } from "../../plot/paint";
import { Checkbox } from "../../ui/controls";
import { type FigureProps, flagParam, setFlag, useShown } from "../figure";
import { colourScale, FieldSelect, PaletteSelect, RangeControl } from "../options";
import { mapFrame, noteOf, planeOf, SliceControl, setZoom, useLayers } from "../plane";
import { chosenField } from "../run";
import { Layout } from "./Layout";

export const MAP_HINT = "Click, then scroll to zoom. Drag to pan. Double-click to reset.";
/** Shading draws the range of the scale as this high, over the width in view. */
const SHADED_HEIGHT = 0.2;

export function MapFigure(props: FigureProps) {
  const {
    runs: [run],
    params,
    title,
  } = props;
  const plane = planeOf(run, params);
  const field = chosenField(run, params.field);
  const loaded = useLayers(props, plane, field.name);
  const { value } = loaded;
  useShown(props, value?.frame);

  const scale = colourScale(run, chosenField(run, value?.field), params);
  const shaded = flagParam(params, "shading", field.name === "surface");
  const frame = mapFrame(run, value?.plane ?? plane, params);
  const rise = (SHADED_HEIGHT * Math.max(length(frame.view.x), length(frame.view.y))) / length(scale.range);
  const options = (
    <>
      <FieldSelect run={run} field={field} />
      <SliceControl run={run} plane={plane} />
      <PaletteSelect palette={scale.palette} />
      <RangeControl
        params={params}
        range={scale.range}
        present={() => extent(value ? wetValues(value.layers[0]) : [])}
      />
      <Checkbox label="Shading" checked={shaded} onChange={setFlag("shading")} />
    </>
  );
  return (
    <Layout loaded={loaded} options={options}>
      {value && (
        <MapPlot
          scene={{
            ...frame,
            title,
            note: noteOf(run, value.plane, value.frame),
            layers: value.layers,
            scale,
            relief: { field: shaded ? rise : 0, land: 1 },
          }}
          hint={MAP_HINT}
          onView={setZoom}
        />
      )}
    </Layout>
  );
}
