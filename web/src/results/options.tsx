/** Controls that several figures share. */
import type { FieldInfo } from "../api/types";
import { type Params, setParams } from "../app/router";
import { capitalise } from "../lib/format";
import { drawable, extent, length, roundedOut, type Span } from "../lib/span";
import { PALETTE_NAMES, type PaletteName } from "../plot/colours";
import { type ColourScale, wetValues } from "../plot/paint";
import type { Layer } from "../plot/raster";
import { Button, NumberBox, Select } from "../ui/controls";
import { isAverage, isRunningMap } from "./fields";
import { setNumbers, spanParam } from "./figure";
import { quantityOf, type Run, rangeOf } from "./run";

/** A running map is shown as it stands at the end. */
function showField(name: string): void {
  setParams({
    field: name,
    range: undefined,
    colours: undefined,
    arrows: undefined,
    ...(isRunningMap(name) && { play: undefined, frame: undefined }),
  });
}

export function FieldSelect({ fields, field }: { fields: readonly FieldInfo[]; field: FieldInfo }) {
  return (
    <Select
      label="Field"
      value={field.name}
      choices={fields.map((choice) => [choice.name, quantityOf(choice).label])}
      onChange={showField}
    />
  );
}

const SIGNED = ["u", "v", "w", "relaxed_rate", "mean_u", "mean_v", "vorticity"];
const USUAL_PALETTES: Record<string, PaletteName> = {
  surface: "ocean",
  h: "ocean",
  bed: "ocean",
  pressure: "magma",
  schlieren: "grey",
  flood_depth: "flood",
};

export function paletteParam(params: Params, byDefault: PaletteName): PaletteName {
  return PALETTE_NAMES.find((name) => name === params.colours) ?? byDefault;
}

/** The range of all but the highest and lowest `share` of the values, which in the swash can be far from the rest. */
export function usualRange(values: Float32Array, share = 0.005): Span {
  const sorted = values.filter(Number.isFinite).sort();
  const outliers = Math.floor(share * sorted.length);
  return [sorted[outliers] ?? Infinity, sorted.at(-1 - outliers) ?? -Infinity];
}

const ranges = new WeakMap<Layer, Span>();

function rangeOfMap(layer: Layer, name: string): Span {
  const range =
    ranges.get(layer) ?? roundedOut(drawable((isAverage(name) ? usualRange : extent)(wetValues(layer))), 20);
  ranges.set(layer, range);
  return range;
}

/** A running map's scale fits `layer`, the map as it stands; other fields' scales span the whole run. */
export function colourScale(run: Run, field: FieldInfo, params: Params, layer?: Layer): ColourScale {
  const signed = SIGNED.includes(field.name);
  const whole = layer && isRunningMap(field.name) ? rangeOfMap(layer, field.name) : rangeOf([run], field.name);
  const reach = Math.max(-whole[0], whole[1]);
  return {
    ...quantityOf(field),
    palette: paletteParam(params, signed ? "balance" : (USUAL_PALETTES[field.name] ?? "viridis")),
    range: spanParam(params, "range") ?? (signed ? [-reach, reach] : whole),
  };
}

export function PaletteSelect({ palette }: { palette: PaletteName }) {
  const choices = PALETTE_NAMES.map((name) => [name, capitalise(name)] as const);
  return <Select label="Colours" value={palette} choices={choices} onChange={(colours) => setParams({ colours })} />;
}

/** The scale holds still between frames: over the whole run, or as set here. */
export function RangeControl({ params, range, present }: { params: Params; range: Span; present: () => Span }) {
  const set = (next: Span) => length(next) > 0 && setNumbers("range", next);
  const fit = () => set(roundedOut(drawable(present()), 50));
  return (
    <span class="inline">
      <NumberBox label="Scale" value={range[0]} onChange={(low) => set([low, range[1]])} />
      <NumberBox label="to" value={range[1]} onChange={(high) => set([range[0], high])} />
      {params.range ? (
        <Button label="Reset the scale to the whole run" onClick={() => setNumbers("range", undefined)}>
          Reset
        </Button>
      ) : (
        <Button label="Fit the scale to this frame" onClick={fit}>
          Fit
        </Button>
      )}
    </span>
  );
}
