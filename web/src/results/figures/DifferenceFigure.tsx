import { useLoad } from "../../api/useLoad";
import { setParams } from "../../app/router";
import { formatNumber, formatUnits } from "../../lib/format";
import { extent, roundedOut, type Span } from "../../lib/span";
import { MapPlot } from "../../plot/MapPlot";
import { landRelief, wetValues } from "../../plot/paint";
import { centres, type Layer, sample } from "../../plot/raster";
import { Select } from "../../ui/controls";
import { loadLayer } from "../data";
import { chosenMapField, mapFields } from "../fields";
import { type FigureProps, spanParam, useShown, ZOOM_HINT } from "../figure";
import { FieldSelect, RangeControl } from "../options";
import { mapFrame, planeOf, setZoom } from "../plane";
import { nameAmong, nearestFrame, quantityOf, type Run, timeOf, timeText } from "../run";
import { Layout } from "./Layout";

export const planarRuns = (runs: readonly Run[]): Run[] => runs.filter((run) => run.results.axes.length === 2);

/** `other` − `base` on the lattice of `base`, wherever both have a value. Ground that one run floods counts as 0 deep in the other. */
function difference(base: Layer, other: Layer, field: string): Layer {
  const valuesOf = (layer: Layer) =>
    field === "flood_depth"
      ? layer.values.map((depth, i) => (Number.isNaN(layer.land?.[i] ?? Number.NaN) ? depth : 0))
      : wetValues(layer);
  const [xs, ys] = [centres(base.x, base.nx), centres(base.y, base.ny)];
  const wet = { ...other, values: valuesOf(other) };
  const values = valuesOf(base).map(
    (value, i) => sample(wet, [xs[i % base.nx] as number, ys[Math.floor(i / base.nx)] as number]) - value,
  );
  return { ...base, values, land: base.land?.map((ground, i) => (values[i] ? Number.NaN : ground)) };
}

function rootMeanSquare(values: Float32Array): number {
  const known = values.filter(Number.isFinite);
  return Math.sqrt(known.reduce((sum, value) => sum + value * value, 0) / known.length);
}

export function DifferenceFigure(props: FigureProps) {
  const { runs, params, frame } = props;
  const planar = planarRuns(runs);
  const base = planar.find(({ job }) => job.id === params.base) ?? (planar[0] as Run);
  const others = planar.filter((run) => run !== base);
  const other = others.find(({ job }) => job.id === params.other) ?? (others[0] as Run);
  const fields = mapFields(base).filter(({ name }) => mapFields(other).some((field) => field.name === name));
  const wanted = chosenMapField(base, params.field);
  const field = fields.find(({ name }) => name === wanted.name) ?? fields[0] ?? wanted;
  const [baseFrame, otherFrame] = [base, other].map((run) => nearestFrame(run, timeOf(runs[0], frame))) as [
    number,
    number,
  ];
  const loaded = useLoad([base.job.id, other.job.id, field.name, frame, baseFrame, otherFrame], async () => {
    const layers = await Promise.all([
      loadLayer(base, field.name, baseFrame, {}),
      loadLayer(other, field.name, otherFrame, {}),
    ]);
    const layer = difference(...layers, field.name);
    const [low, high] = extent(wetValues(layer));
    const times = [...new Set([timeOf(other, otherFrame), timeOf(base, baseFrame)].map(timeText))].join(" and ");
    const note = `RMS ${formatNumber(rootMeanSquare(wetValues(layer)), 2)} ${formatUnits(field.units)},  ${times}`;
    return { layer, frame, field, note, reach: Math.max(0, -low, high) || 1 };
  });
  const { value } = loaded;
  useShown(props, value?.frame);
  const fitted: Span = roundedOut([-(value?.reach ?? 1), value?.reach ?? 1], 20);
  const range = spanParam(params, "range") ?? fitted;
  const choices = (among: Run[]) => among.map((run) => [run.job.id, nameAmong(runs, run)] as const);
  const options = (
    <>
      <FieldSelect fields={fields} field={field} />
      <Select label="Run" value={other.job.id} choices={choices(others)} onChange={(id) => setParams({ other: id })} />
      <Select label="minus" value={base.job.id} choices={choices(planar)} onChange={(id) => setParams({ base: id })} />
      <RangeControl params={params} range={range} present={() => fitted} />
    </>
  );
  return (
    <Layout loaded={loaded} options={options}>
      {value && (
        <MapPlot
          scene={{
            ...mapFrame(base, planeOf(base, params), params),
            title: `${nameAmong(runs, other)} − ${nameAmong(runs, base)}`,
            note: value.note,
            layers: [value.layer],
            scale: {
              label: `difference in ${quantityOf(value.field).label}`,
              units: value.field.units,
              palette: "balance",
              range,
            },
            relief: { field: 0, land: landRelief(value.layer) },
          }}
          hint={ZOOM_HINT}
          onView={setZoom}
        />
      )}
    </Layout>
  );
}
