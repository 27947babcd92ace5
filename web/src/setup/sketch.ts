/** A job's sponges, wave makers, walls, faults and gauges as shapes on its bed, with the handles that change them. */
import type { Check, ResolvedJob, Sea } from "../api/types";
import { type Json, type JsonObject, listAt, numberAt, valueAt, withValue } from "../lib/json";
import { type Box, clamp, distance, length, type Point, toDigits } from "../lib/span";
import type { Shape, Wall } from "../plot/overlay";
import {
  boundaryAt,
  distanceFrom,
  type Edge,
  edgesOf,
  inward,
  isLine,
  pointOn,
  seaAt,
  typeAt,
  withBoundaryKey,
} from "./edges";

export interface Handle {
  at: Point;
  /** The job with this handle dragged to a point. */
  moved: (to: Point) => JsonObject;
}

interface Part {
  shapes: Shape[];
  handles: Handle[];
}

const COLOURS = { sponge: "#f2f2f2", forcing: "#ffd84d", wall: "#ff8a5c", fault: "#ff7ad9" };
const FORCINGS: Record<string, string> = {
  waves: "waves",
  level: "water level",
  inflow: "inflow",
  pressure: "pressure",
};
/** Degrees from straight in, beyond which waves would run along their edge. */
const MOST_OBLIQUE = 80;
const DEGREE = Math.PI / 180;

function stepped([x, y]: Point, degrees: number, reach: number): Point {
  return [x + reach * Math.cos(degrees * DEGREE), y + reach * Math.sin(degrees * DEGREE)];
}

const bearing = (from: Point, to: Point) => Math.atan2(to[1] - from[1], to[0] - from[0]) / DEGREE;
const withinTurn = (degrees: number) => ((Math.round(degrees) % 360) + 360) % 360;

/** The keys of a fault whose top edge has its middle at `middle`, and one end at `end`. */
export function faultAlong(middle: Point, end: Point): JsonObject {
  return { length: toDigits(2 * distance(middle, end), 3), strike: withinTurn(90 - bearing(middle, end)) };
}

function sponge(job: JsonObject, domain: Box, edge: Edge): Part {
  const span = length(domain[edge.axis]);
  const width = numberAt(boundaryAt(job, edge), "/width") ?? span / 5;
  const points = [
    pointOn(domain, edge, 0, width),
    pointOn(domain, edge, 1, width),
    pointOn(domain, edge, 1),
    pointOn(domain, edge, 0),
  ];
  const moved = (to: Point) =>
    withBoundaryKey(job, edge, "width", toDigits(clamp(distanceFrom(domain, edge, to), span / 100, span / 2), 3));
  return {
    shapes: [{ kind: "area", points, colour: COLOURS.sponge, name: "sponge" }],
    handles: [{ at: pointOn(domain, edge, 0.5, width), moved }],
  };
}

function forcing(job: JsonObject, domain: Box, edge: Edge, name: string, sea: Sea | undefined): Part {
  const line: Shape = {
    kind: "line",
    points: [0, 1].map((end) => pointOn(domain, edge, end, length(domain[edge.axis]) / 200)),
    colour: COLOURS.forcing,
    name,
  };
  if (isLine(domain)) return { shapes: [{ ...line, name: edge.side ? `← ${name}` : `${name} →` }], handles: [] };
  if (typeAt(job, edge) !== "waves") return { shapes: [line], handles: [] };
  const foot = pointOn(domain, edge, 0.5);
  const direction = numberAt(boundaryAt(job, edge), "/direction") ?? sea?.direction ?? inward(edge);
  const tip = stepped(foot, direction, 0.22 * Math.min(length(domain.x), length(domain.y)));
  const moved = (to: Point) => {
    const turn = withinTurn(bearing(foot, to) - inward(edge) + 180) - 180;
    return withBoundaryKey(job, edge, "direction", inward(edge) + clamp(turn, -MOST_OBLIQUE, MOST_OBLIQUE));
  };
  return {
    shapes: [line, { kind: "arrow", points: [foot, tip], colour: COLOURS.forcing }],
    handles: [{ at: tip, moved }],
  };
}

function pointsOf(wall: Json | undefined): Point[] {
  return listAt(wall, "/points").map((point): Point => [numberAt(point, "/0") ?? 0, numberAt(point, "/1") ?? 0]);
}

export function wallsOf({ model }: ResolvedJob): Wall[] {
  return listAt(model, "/walls").map((one) => ({ points: pointsOf(one), crest: numberAt(one, "/crest") }));
}

function wall(job: JsonObject, pointer: string, domain: Box): Part {
  const points = pointsOf(valueAt(job, pointer));
  const handles = points.map((at, index) => ({
    at,
    moved: (to: Point) => withValue(job, `${pointer}/points/${index}`, [...to]),
  }));
  if (!isLine(domain)) return { shapes: [{ kind: "line", points, colour: COLOURS.wall, name: "wall" }], handles };
  const moved = ([x]: Point) => withValue(job, `${pointer}/points`, [[x]]);
  return {
    shapes: [{ kind: "line", points, colour: COLOURS.wall, name: "wall" }],
    handles: handles.slice(0, 1).map(({ at }) => ({ at, moved })),
  };
}

/** A fault as seen from above. It dips to the right of its strike. */
function fault(job: JsonObject, pointer: string, domain: Box): Part {
  const given = (key: string) => numberAt(job, `${pointer}/${key}`) ?? 0;
  const changed = (keys: JsonObject) => withValue(job, pointer, { ...(valueAt(job, pointer) as JsonObject), ...keys });
  const middle: Point = [given("x"), given("y")];
  const heading = 90 - given("strike");
  const [start, end] = [stepped(middle, heading, -given("length") / 2), stepped(middle, heading, given("length") / 2)];
  const down = (point: Point) => stepped(point, heading - 90, given("width") * Math.cos(given("dip") * DEGREE));
  const shapes: Shape[] = [
    { kind: "area", points: [start, end, down(end), down(start)], colour: COLOURS.fault, name: "fault" },
    { kind: "line", points: [start, end], colour: COLOURS.fault },
  ];
  if (isLine(domain)) return { shapes, handles: [{ at: middle, moved: ([x]) => changed({ x }) }] };
  return {
    shapes,
    handles: [
      { at: middle, moved: ([x, y]) => changed({ x, y }) },
      { at: end, moved: (to) => changed(faultAlong(middle, to)) },
    ],
  };
}

function structures(job: JsonObject, domain: Box): Part[] {
  const each = (pointer: string, part: typeof wall) =>
    listAt(job, pointer).map((_, index) => part(job, `${pointer}/${index}`, domain));
  const sponges = edgesOf(domain).filter((edge) => typeAt(job, edge) === "sponge");
  return [
    ...sponges.map((edge) => sponge(job, domain, edge)),
    ...each("/model/bed_motion/faults", fault),
    ...each("/model/walls", wall),
  ];
}

/** For a map of results: outlines without fill or name, so that the colours stay true. */
export function structuresOf(job: JsonObject, domain: Box): Shape[] {
  return structures(job, domain).flatMap(({ shapes }) =>
    shapes.map((shape): Shape => ({ ...shape, kind: shape.kind === "area" ? "outline" : shape.kind, name: undefined })),
  );
}

/** The check tells where gauges given in longitude and latitude lie, and which way a sea from a file travels. */
export function sketchOf(job: JsonObject, check: Check | undefined, domain: Box) {
  const [resolved, seas] = [check?.job as Json | undefined, check?.waves ?? []];
  const forcings = edgesOf(domain).flatMap((edge) => {
    const name = FORCINGS[String(typeAt(job, edge))];
    return name ? forcing(job, domain, edge, name, seaAt(seas, edge)) : [];
  });
  const parts = [...structures(job, domain), ...forcings];
  const gauges = listAt(job, "/output/gauges").flatMap((gauge, index) => {
    const pointer = `/output/gauges/${index}`;
    const given = (key: string) =>
      numberAt(gauge, `/${key}`) ??
      (valueAt(gauge, "/lon") === undefined ? undefined : numberAt(resolved, `${pointer}/${key}`));
    const [x, y = 0] = [given("x"), given("y")];
    const moved = (to: Point) => {
      const { lon: _lon, lat: _lat, ...rest } = gauge as JsonObject;
      return withValue(job, pointer, { ...rest, x: to[0], ...(!isLine(domain) && { y: to[1] }) });
    };
    return x === undefined
      ? []
      : { name: String(valueAt(gauge, "/name") ?? `gauge${index + 1}`), at: [x, y] as const, moved };
  });
  return { shapes: parts.flatMap(({ shapes }) => shapes), handles: parts.flatMap(({ handles }) => handles), gauges };
}
