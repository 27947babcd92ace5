/** Controls that several figures share. */
import type { FieldInfo } from "../api/types";
import { type Params, setParams } from "../app/router";
import { capitalise } from "../lib/format";
import { drawable, length, roundedOut, type Span } from "../lib/span";
import { PALETTE_NAMES, type PaletteName } from "../plot/colours";
import type { ColourScale } from "../plot/paint";
import { Button, NumberBox, Select } from "../ui/controls";
import { setNumbers, spanParam } from "./figure";
import { quantityOf, type Run, rangeOf } from "./run";

export function FieldSelect({ run, field }: { run: Run; field: FieldInfo }) {
  return (
    <Select
      label="Field"
      value={field.name}
      choices={run.results.fields.map((choice) => [choice.name, quantityOf(choice).label])}
      onChange={(name) => setParams({ field: name, range: undefined, colours: undefined })}
    />
  );
}

const SIGNED = ["u", "v", "w", "relaxed_rate"];
const USUAL_PALETTES: Record<string, PaletteName> = {
  surface: "ocean",
  h: "ocean",
  bed: "ocean",
  pressure: "magma",
  schlieren: "grey",
};

export function paletteParam(params: Params, byDefault: PaletteName): PaletteName {
  return PALETTE_NAMES.find((name) => name === params.colours) ?? byDefault;
}

export function colourScale(run: Run, field: FieldInfo, params: Params): ColourScale {
  const signed = SIGNED.includes(field.name);
  const whole = rangeOf([run], field.name);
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
