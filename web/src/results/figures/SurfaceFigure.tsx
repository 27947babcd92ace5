import { numbersIn } from "../../app/router";
import { clamp, extent } from "../../lib/span";
import { wetValues } from "../../plot/paint";
import { SurfacePlot } from "../../plot/surface/SurfacePlot";
import { HOME } from "../../plot/surface/scene";
import { type FigureProps, setNumbers, useShown } from "../figure";
import { colourScale, FieldSelect, PaletteSelect, RangeControl } from "../options";
import { mapFrame, noteOf, planeOf, SliceControl, useLayers } from "../plane";
import { chosenField } from "../run";
import { Layout } from "./Layout";

export function SurfaceFigure(props: FigureProps) {
  const {
    runs: [run],
    params,
    title,
  } = props;
  const plane = planeOf(run, params);
  const field = chosenField(run, params.field);
  const loaded = useLayers({ ...props, params: { ...params, zoom: undefined } }, plane, field.name);
  const { value } = loaded;
  useShown(props, value?.frame);

  const scale = colourScale(run, chosenField(run, value?.field), params);
  const [turn = 0, tilt = 0, zoom = 0] = numbersIn(params.camera, 3) ?? HOME;
  const { x, y } = mapFrame(run, value?.plane ?? plane, params);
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
    </>
  );
  return (
    <Layout loaded={loaded} options={options}>
      {value && (
        <SurfacePlot
          scene={{
            title,
            note: noteOf(run, value.plane, value.frame),
            x,
            y,
            layer: value.layers[0],
            scale,
            heights: scale.range,
            camera: [turn, clamp(tilt, 8, 90), clamp(zoom, 0.5, 6)],
          }}
          onCamera={(camera) =>
            setNumbers(
              "camera",
              camera?.map((part) => Number(part.toFixed(2))),
            )
          }
        />
      )}
    </Layout>
  );
}
