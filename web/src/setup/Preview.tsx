import { useMemo, useRef, useState } from "preact/hooks";
import type { Check } from "../api/types";
import { plural } from "../lib/format";
import { type JsonObject, numberAt, valueAt } from "../lib/json";
import { along, type Box, distance, drawable, extent, length, type Point, union } from "../lib/span";
import type { Quantity } from "../plot/axes";
import { LinePlot } from "../plot/LinePlot";
import type { Curve } from "../plot/lines";
import { MapPlot } from "../plot/MapPlot";
import { landRelief, wetValues } from "../plot/paint";
import { centres, contour, type Layer } from "../plot/raster";
import { Tabs } from "../ui/controls";
import { attempt } from "../ui/toasts";
import { isLine } from "./edges";
import type { Site } from "./site";
import { sketchOf } from "./sketch";
import { TOOLS } from "./tools";

interface Props {
  site: Site;
  /** The job as it stands, which may be newer than the site. */
  job: JsonObject;
  /** The last one that passed. */
  check: Check | undefined;
  /** `next` points at the key that the user will want to type in. */
  onChange: (job: JsonObject, next?: string) => void;
}

/** The initial state with the set-up drawn on it, and the tools that add to it. */
export function Preview({ site, job, check, onChange }: Props) {
  const [view, setView] = useState<Box>();
  const [wanted, setWanted] = useState<string>();
  const [toolName, setToolName] = useState("");
  const beforeDrag = useRef(job);
  const { level, medium, domain } = site;
  const isWater = site.quantity.units === "m";
  const tools = TOOLS.filter((tool) => tool.applies(isWater, domain));
  const tool = tools.find(({ label }) => label === toolName) ?? TOOLS[0];
  const flatLevel = useMemo(() => length(extent(wetValues(level))) === 0, [level]);
  const bedBelow = isLine(domain) && isWater && medium;
  const showMedium = medium && !bedBelow && (wanted ? wanted === "medium" : flatLevel);
  const layer = useMemo((): Layer => (showMedium ? { ...medium.frame, land: level.land } : level), [site, showMedium]);
  const quantity: Quantity = showMedium ? medium.quantity : site.quantity;
  const still = numberAt(job, "/initial/surface");
  const shoreline = useMemo(
    () => (isWater && medium && still !== undefined && !site.holes ? contour(medium.frame, still) : undefined),
    [site, still],
  );

  const { shapes, handles, gauges } = sketchOf(job, check, domain);
  const movable = [...handles, ...gauges];
  const move = (index: number, to: Point) => movable[index] && onChange(movable[index].moved(to));
  // After one wave maker, sponge, wall or fault, clicks place gauges again.
  const pick = (at: Point) =>
    attempt(() => {
      if (!tool.click) return;
      onChange(tool.click(job, at, site), tool.next?.(at, site));
      setToolName("");
    });
  const draw = (line: [Point, Point], begins: boolean) => {
    if (begins) beforeDrag.current = job;
    if (tool.drag && distance(...line) > 0) onChange(tool.drag(beforeDrag.current, line));
  };
  const hint = `${tool.hint}${movable.length > 0 ? " Drag what is placed to change it." : ""}`;
  const note = site.holes
    ? `no data in ${plural(site.holes, "cell")}`
    : site.z === undefined
      ? ""
      : `z = ${site.z.toPrecision(3)} m`;
  const heading = {
    title: "Initial state",
    note,
    x: { label: String(valueAt(job, "/grid/geometry")).startsWith("radial") ? "r" : "x", units: "m" },
  };

  const profile = () => {
    const x = centres(layer.x, layer.nx);
    const curves: Curve[] = [{ name: quantity.label, x, y: wetValues(layer), style: "water" }];
    if (bedBelow) curves.push({ name: "bed", x, y: medium.frame.values, style: "ground" });
    const named = shapes.flatMap(({ kind, points, name }) =>
      name ? { kind, name, span: extent(points.map(([x]) => x)) } : [],
    );
    const bands = named.filter(({ kind }) => kind === "area");
    const marks = [
      ...named.filter(({ kind }) => kind !== "area").map(({ name, span }) => ({ name, at: span[0] })),
      ...gauges.map(({ name, at }) => ({ name, at: at[0] })),
    ];
    // The names of the marks need room above the water.
    const heights = drawable(union(curves.map(({ y }) => extent(y))));
    const yRange = [along(heights, -0.06), along(heights, 1.25)] as const;
    return (
      <LinePlot
        scene={{ ...heading, y: quantity, curves, marks, bands, xRange: layer.x, yRange }}
        hint={hint}
        handles={movable.map(({ at }) => at[0])}
        onMove={(index, x) => move(index, [x, 0])}
        onPick={(x) => pick([x, 0])}
      />
    );
  };
  const map = () => (
    <MapPlot
      scene={{
        ...heading,
        y: { label: "y", units: "m" },
        layers: [layer],
        domain,
        view: view ?? domain,
        trueShape: true,
        scale: { ...quantity, palette: isWater ? "ocean" : "magma", range: drawable(extent(wetValues(layer))) },
        relief: { field: 0, land: landRelief(layer) },
        hasHoles: Boolean(site.holes),
        shoreline,
        lonLat: site.holes ? undefined : (check?.lon_lat ?? undefined),
        shapes,
        handles: handles.map(({ at }) => at),
        markers: gauges.map(({ name, at }) => ({ name, at })),
      }}
      hint={hint}
      onView={setView}
      onPick={pick}
      onLine={tool.drag && draw}
      onRelease={() => tool.drag && setToolName("")}
      onMove={move}
    />
  );
  return (
    <>
      <div class="preview-tools">
        <Tabs
          label="What to place"
          value={tool.label}
          choices={tools.map(({ label }) => [label, label])}
          onChange={setToolName}
        />
        {medium && !bedBelow && (
          <Tabs
            label="Field shown"
            value={showMedium ? "medium" : "level"}
            choices={[
              ["level", site.quantity.label],
              ["medium", medium.quantity.label],
            ]}
            onChange={setWanted}
          />
        )}
      </div>
      {isLine(domain) ? profile() : map()}
    </>
  );
}
