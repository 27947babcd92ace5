import { extent } from "../../lib/span";
import { wetValues } from "../../plot/paint";
import { chosenMapField, mapFields } from "../fields";
import { type FigureProps, useShown } from "../figure";
import { colourScale, FieldSelect, PaletteSelect, RangeControl } from "../options";
import { mapFrame, noteOf, planeOf, SliceControl, useLayers } from "../plane";

/** The chosen field in colour, with its controls: what the map and the 3-D view have in common. */
export function useColouredPlane(props: FigureProps) {
  const { runs, params, title } = props;
  const [run] = runs;
  const plane = planeOf(run, params);
  const field = chosenMapField(run, params.field);
  const loaded = useLayers(props, plane, field.name);
  const { value } = loaded;
  useShown(props, value?.frame);

  const scale = colourScale(run, chosenMapField(run, value?.field), params, value?.layers[0]);
  const options = (
    <>
      <FieldSelect fields={mapFields(run)} field={field} />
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
    note: noteOf(run, value.plane, value.frame, value.field),
    layers: value.layers,
    scale,
  };
  return { loaded, options, scene, field, plane };
}
