/** What a click or a drag on the bed adds to a job. */
import { type Json, type JsonObject, listAt, valueAt, withValue } from "../lib/json";
import { type Box, distance, length, type Point, toDigits } from "../lib/span";
import { boundaryAt, distanceFrom, isLine, nearestEdge, opposite, withBoundary } from "./edges";
import { depthAlong, type Site } from "./site";
import { faultAlong } from "./sketch";

export interface Tool {
  label: string;
  hint: string;
  applies: (isWater: boolean, domain: Box) => boolean;
  click?: (job: JsonObject, at: Point, site: Site) => JsonObject;
  /** The key to type in after a click. */
  next?: (at: Point, site: Site) => string;
  drag?: (job: JsonObject, line: [Point, Point]) => JsonObject;
}

const appended = (job: JsonObject, pointer: string, item: Json) =>
  withValue(job, pointer, [...listAt(job, pointer), item]);

function addGauge(job: JsonObject, [x, y]: Point, { domain, z }: Site): JsonObject {
  const gauges = listAt(job, "/output/gauges");
  let number = gauges.length + 1;
  while (gauges.some((gauge) => valueAt(gauge, "/name") === `gauge${number}`)) number++;
  return appended(job, "/output/gauges", {
    name: `gauge${number}`,
    x,
    ...(!isLine(domain) && { y }),
    ...(z !== undefined && { z }),
  });
}

/** To begin with, the waves are a tenth of the depth high and about nine depths long. */
function addWaves(kind: string): Tool["click"] {
  return (job, at, site) => {
    const edge = nearestEdge(site.domain, at);
    const depth = depthAlong(site, edge);
    if (!(depth > 0)) throw new Error("That edge is dry land. Click near an edge that lies in water.");
    const waves = { type: "waves", kind, height: toDigits(depth / 10, 1), period: toDigits(3.1 * Math.sqrt(depth), 2) };
    // A far end in open water would send them all back, unless the user has asked for that.
    const far = opposite(edge);
    const isOpen = boundaryAt(job, far) === undefined && depthAlong(site, far) > 0;
    return withBoundary(isOpen ? withBoundary(job, far, { type: "sponge" }) : job, edge, waves);
  };
}

function waveHeight(at: Point, { domain }: Site): string {
  const { axis, side } = nearestEdge(domain, at);
  return `/boundaries/${axis}/${side}/height`;
}

function addSponge(job: JsonObject, at: Point, { domain }: Site): JsonObject {
  const edge = nearestEdge(domain, at);
  const width = Math.max(distanceFrom(domain, edge, at), length(domain[edge.axis]) / 20);
  return withBoundary(job, edge, { type: "sponge", width: toDigits(width, 2) });
}

/** A shallow thrust, whose numbers the form then shows. */
function addFault(job: JsonObject, [start, end]: [Point, Point]): JsonObject {
  const [x, y] = [toDigits((start[0] + end[0]) / 2, 12), toDigits((start[1] + end[1]) / 2, 12)];
  const size = (share: number) => toDigits(share * distance(start, end), 2);
  const fault = {
    x,
    y,
    depth: size(0.1),
    ...faultAlong([x, y], end),
    width: size(0.5),
    dip: 20,
    rake: 90,
    slip: Math.min(5, size(0.01)),
  };
  return withValue(job, "/model/bed_motion", { faults: [...listAt(job, "/model/bed_motion/faults"), fault] });
}

const inWater = (isWater: boolean) => isWater;
const onWaterMap = (isWater: boolean, domain: Box) => isWater && !isLine(domain);

export const TOOLS: readonly [Tool, ...Tool[]] = [
  { label: "Gauge", hint: "Click to place a gauge.", applies: () => true, click: addGauge },
  {
    label: "Regular waves",
    hint: "Click near the edge that they come from.",
    applies: inWater,
    click: addWaves("regular"),
    next: waveHeight,
  },
  {
    label: "Random sea",
    hint: "Click near the edge that it comes from.",
    applies: inWater,
    click: addWaves("jonswap"),
    next: waveHeight,
  },
  {
    label: "Sponge",
    hint: "Click where it begins. It reaches to the nearest edge.",
    applies: () => true,
    click: addSponge,
  },
  {
    label: "Wall",
    hint: "Drag from one end of it to the other.",
    applies: onWaterMap,
    drag: (job, line) => appended(job, "/model/walls", { points: line.map((point) => [...point]) }),
  },
  {
    label: "Wall",
    hint: "Click to place a wall.",
    applies: (isWater, domain) => isWater && isLine(domain),
    click: (job, [x]) =>
      appended(job, "/model/walls", {
        points: [[x]],
      }),
  },
  { label: "Fault", hint: "Drag along its top edge. It dips to the right.", applies: onWaterMap, drag: addFault },
];
