import { useLoad } from "../../api/useLoad";
import { useSettled } from "../../lib/hooks";
import { type Box, extent } from "../../lib/span";
import { MapPlot } from "../../plot/MapPlot";
import { wetValues } from "../../plot/paint";
import { loadHistory } from "../data";
import { boxParam, type FigureProps, ZOOM_HINT } from "../figure";
import { colourScale, FieldSelect, PaletteSelect, RangeControl } from "../options";
import { setZoom } from "../plane";
import { axisQuantity, chosenField, timeOf } from "../run";
import { Layout } from "./Layout";

export function SpaceTimeFigure({ runs: [run], params, title }: FigureProps) {
  const field = chosenField(run, params.field);
  const [axis] = run.results.axes;
  const frames = run.results.times.length;
  const detail = boxParam({ zoom: useSettled(params.zoom, 150) }, "zoom")?.x;
  const whole = useLoad([field.name, frames], async () => ({
    field: field.name,
    layer: await loadHistory(run, field.name, {}),
  }));
  const fine = useLoad(
    [field.name, frames, detail],
    async () => detail && { field: field.name, layer: await loadHistory(run, field.name, { x: detail }) },
  );
  const layers = [whole.value, fine.value].flatMap((part) =>
    part && part.field === whole.value?.field ? part.layer : [],
  );

  const scale = colourScale(run, chosenField(run, whole.value?.field), params);
  const domain: Box = { x: [axis.min, axis.max], y: [0, timeOf(run, frames - 1) || run.job.end_time] };
  const options = (
    <>
      <FieldSelect fields={run.results.fields} field={field} />
      <PaletteSelect palette={scale.palette} />
      <RangeControl params={params} range={scale.range} present={() => extent(layers[0] ? wetValues(layers[0]) : [])} />
    </>
  );
  return (
    <Layout loaded={whole} options={options}>
      <MapPlot
        scene={{
          title,
          note: "space-time diagram",
          x: axisQuantity(run, axis),
          y: { label: "t", units: "s" },
          layers,
          domain,
          view: boxParam(params, "zoom") ?? domain,
          trueShape: false,
          scale,
          relief: { field: 0, land: 0 },
        }}
        hint={ZOOM_HINT}
        onView={setZoom}
      />
    </Layout>
  );
}
