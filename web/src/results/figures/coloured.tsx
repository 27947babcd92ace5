import { extent } from "../../lib/span";
import { wetValues } from "../../plot/paint";
import { type FigureProps, useShown } from "../figure";
import { colourScale, FieldSelect, PaletteSelect, RangeControl } from "../options";
import { mapFrame, noteOf, planeOf, SliceControl, useLayers } from "../plane";
import { chosenField } from "../run";

/** The chosen field in colour, with its controls: what the map and the 3-D view have in common. */
export function useColouredPlane(props: FigureProps) {
  const { runs, params, title } = props;
  const [run] = runs;
  const plane = planeOf(run, params);
  const field = chosenField(run, params.field);
  const loaded = useLayers(props, plane, field.name);
  const { value } = loaded;
  useShown(props, value?.frame);

  const scale = colourScale(run, chosenField(run, value?.field), params);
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
  const scene = value && {
    ...mapFrame(run, value.plane, params),
    title,
    note: noteOf(run, value.plane, value.frame),
    layers: value.layers,
    scale,
  };
  return { loaded, options, scene, field };
}
