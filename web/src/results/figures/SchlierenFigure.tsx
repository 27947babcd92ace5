import { useMemo } from "preact/hooks";
import { useLoad } from "../../api/useLoad";
import { drawable, extent, length, type Span } from "../../lib/span";
import { MapPlot } from "../../plot/MapPlot";
import { type ColourScale, wetValues } from "../../plot/paint";
import { type Layer, schlieren } from "../../plot/raster";
import { loadLayer } from "../data";
import { type FigureProps, spanParam, useShown, ZOOM_HINT } from "../figure";
import { PaletteSelect, paletteParam, RangeControl, usualRange } from "../options";
import { mapFrame, noteOf, planeOf, SliceControl, setZoom, useLayers, windowOf } from "../plane";
import { chosenField, fieldOf, quantityOf, rangeOf } from "../run";
import { Layout } from "./Layout";

/** From 0 to what all but the sharpest half per cent of the cells stay under. */
function usefulRange(layer: Layer): Span {
  const values = wetValues(layer);
  const top = [usualRange(values)[1], extent(values)[1]].find((value) => value > 0) ?? 1;
  return drawable([0, Number(top.toPrecision(2))]);
}

export function SchlierenFigure(props: FigureProps) {
  const {
    runs: [run],
    params,
    title,
  } = props;
  const plane = planeOf(run, params);
  const source = fieldOf(run, "schlieren") ?? chosenField(run, "h");
  // Water's slopes have no units. Any other field's gradient is measured against its range over the domain's width.
  const gain = source.units === "m" ? 1 : length(plane.domain.x) / length(rangeOf([run], source.name)) / 10;
  const derive = (layer: Layer): Layer => (source.name === "schlieren" ? layer : schlieren(layer, gain));
  const loaded = useLayers(props, plane, source.name);
  const { value } = loaded;
  const layers = useMemo(() => value?.layers.map(derive) ?? [], [value, gain]);
  useShown(props, value?.frame);

  // A sharp initial state would leave later waves pale, so the scale is taken from half way through the run.
  const typical = Math.min(run.results.times.length - 1, Math.floor(run.results.planned_frames / 2));
  const usual = useLoad([typical, plane, gain], async () =>
    usefulRange(derive(await loadLayer(run, source.name, typical, windowOf(plane)))),
  );
  const gradient = source.name === "schlieren" ? "h" : quantityOf(source).label;
  const scale: ColourScale = {
    label: gain === 1 || source.name === "schlieren" ? `ln(1 + 2|∇${gradient}|)` : `Schlieren of ${gradient}`,
    units: "",
    palette: paletteParam(params, "grey"),
    range: spanParam(params, "range") ?? usual.value ?? [0, 1],
  };
  const options = (
    <>
      <SliceControl run={run} plane={plane} />
      <PaletteSelect palette={scale.palette} />
      <RangeControl
        params={params}
        range={scale.range}
        present={() => (layers[0] ? usefulRange(layers[0]) : scale.range)}
      />
    </>
  );
  return (
    <Layout loaded={{ ...loaded, pending: loaded.pending || usual.pending }} options={options}>
      {value && (
        <MapPlot
          scene={{
            ...mapFrame(run, value.plane, params),
            title,
            note: noteOf(run, value.plane, value.frame),
            layers,
            scale,
            relief: { field: 0, land: 1 },
          }}
          hint={ZOOM_HINT}
          onView={setZoom}
        />
      )}
    </Layout>
  );
}
