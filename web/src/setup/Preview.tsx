import { useMemo, useState } from "preact/hooks";
import { ApiError, request } from "../api/client";
import { decodeFrame, dryDepth, dryLand, type Frame } from "../api/frames";
import type { Fault, Gauge, ResolvedJob } from "../api/types";
import { useLoad } from "../api/useLoad";
import type { JsonObject } from "../lib/json";
import { type Box, drawable, extent, focusOf, length } from "../lib/span";
import type { Quantity } from "../plot/axes";
import { LinePlot } from "../plot/LinePlot";
import type { Curve } from "../plot/lines";
import { MapPlot } from "../plot/MapPlot";
import { wetValues } from "../plot/paint";
import { centres, type Layer } from "../plot/raster";
import { Tabs } from "../ui/controls";
import { Problem, Waiting } from "../ui/notices";

interface Initial {
  level: Frame & Layer;
  quantity: Quantity;
  /** The bed, or the void fraction, unless it is the same everywhere. */
  medium?: { frame: Frame; quantity: Quantity };
}

async function loadInitial(job: JsonObject, resolved: ResolvedJob): Promise<Initial> {
  const size = resolved.grid.y ? 400 : 4000;
  const { z } = resolved.grid;
  const position = z && focusOf([z.min, z.max]);
  const load = async (field: string) => {
    const bytes = await request("POST", "jobs/preview", { body: job, query: { field, size, position, lenient: 1 } });
    // A refusal is JSON. A frame starts with its header's length, a multiple of 4, which "{" is not.
    if (new Uint8Array(bytes)[0] !== "{".charCodeAt(0)) return decodeFrame(bytes);
    const { errors }: { errors: Fault[] } = JSON.parse(new TextDecoder().decode(bytes));
    throw new ApiError(422, "The initial state cannot be drawn.", errors);
  };
  const water = resolved.model.type === "sgn";
  const [name, property] = water ? ["surface", "bed"] : ["pressure", "void_fraction"];
  const level = await load(name);
  const frame = typeof resolved.model[property] === "number" ? undefined : await load(property);
  const depths = water ? (await load("h")).values : undefined;
  const land = depths && dryLand(depths, level.values, dryDepth(extent(depths)[1]));
  return {
    level: { ...level, land },
    quantity: { label: name, units: water ? "m" : "Pa" },
    medium: frame && { frame, quantity: water ? { label: "bed", units: "m" } : { label: "void fraction", units: "" } },
  };
}

interface Props {
  /** A job that has passed the check, and what it resolved to. */
  job: JsonObject;
  resolved: ResolvedJob;
  onGauge: (position: Omit<Gauge, "name">) => void;
}

const HINT = "Click to place a gauge.";

function Picture({ initial, resolved, onGauge }: Omit<Props, "job"> & { initial: Initial }) {
  const [view, setView] = useState<Box>();
  const [wanted, setWanted] = useState<string>();
  const { level, medium } = initial;
  const flatLevel = useMemo(() => length(extent(wetValues(level))) === 0, [level]);
  const bedBelow = level.ny === 1 && medium?.quantity.label === "bed";
  const showMedium = medium && !bedBelow && (wanted ? wanted === "medium" : flatLevel);
  const [layer, quantity]: [Layer, Quantity] = showMedium
    ? [{ ...medium.frame, land: level.land }, medium.quantity]
    : [level, initial.quantity];
  const gauges = resolved.output.gauges ?? [];
  const title = { title: "Initial state", note: level.slice ? `z = ${level.slice.position.toPrecision(3)} m` : "" };
  const x = { label: resolved.grid.geometry === "cartesian" ? "x" : "r", units: "m" };

  const profile = () => {
    const along = centres(layer.x, layer.nx);
    const curves: Curve[] = [{ name: quantity.label, x: along, y: wetValues(layer), style: "water" }];
    if (bedBelow) curves.push({ name: "bed", x: along, y: medium.frame.values, style: "ground" });
    const marks = gauges.map((gauge) => ({ at: gauge.x, name: gauge.name }));
    return (
      <LinePlot
        scene={{ ...title, x, y: quantity, curves, marks, xRange: layer.x }}
        hint={HINT}
        onPick={(at) => onGauge({ x: at })}
      />
    );
  };
  const map = () => (
    <MapPlot
      scene={{
        ...title,
        x,
        y: { label: "y", units: "m" },
        layers: [layer],
        domain: layer,
        view: view ?? layer,
        trueShape: true,
        scale: {
          ...quantity,
          palette: quantity.units === "m" ? "ocean" : "magma",
          range: drawable(extent(wetValues(layer))),
        },
        relief: { field: 0, land: 1 },
        markers: gauges.map(({ name, x, y = 0 }) => ({ name, at: [x, y] })),
      }}
      hint={HINT}
      onView={setView}
      onPick={([x, y]) => onGauge({ x, y, ...(level.slice && { z: level.slice.position }) })}
    />
  );
  return (
    <>
      {medium && !bedBelow && (
        <Tabs
          label="Field shown"
          value={showMedium ? "medium" : "level"}
          choices={[
            ["level", initial.quantity.label],
            ["medium", medium.quantity.label],
          ]}
          onChange={setWanted}
        />
      )}
      {level.ny === 1 ? profile() : map()}
    </>
  );
}

export function Preview({ job, resolved, onGauge }: Props) {
  const drawn = [job.model, job.grid, job.initial, job.boundaries];
  const { value, error, pending } = useLoad(drawn, () => loadInitial(job, resolved));
  return (
    <div class="preview" aria-busy={pending}>
      <Problem error={error} />
      {value && (
        <Picture
          key={JSON.stringify([value.level.x, value.level.y])}
          initial={value}
          resolved={resolved}
          onGauge={onGauge}
        />
      )}
      {!value && !error && <Waiting>Drawing the initial state…</Waiting>}
    </div>
  );
}
