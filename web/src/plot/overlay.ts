/** What is drawn over a map's colours: the parts of a set-up, the shoreline, currents and a scale bar. */
import { formatNumber } from "../lib/format";
import { type Box, length, type Point, roundStep } from "../lib/span";
import { type Area, type Context, write } from "./axes";
import { cellAt, type Raster } from "./raster";

/** A polyline, which may be closed and filled, or end in an arrowhead. */
export interface Shape {
  kind: "area" | "outline" | "line" | "arrow";
  points: Point[];
  colour: string;
  name?: string;
}

export interface Wall {
  points: Point[];
  /** Absent if it is never overtopped. */
  crest?: number;
}

export interface Currents {
  u: Raster;
  v: Raster;
}

export type ToPixel = (point: Point) => Point;

const DARK = "#10202e";
/** Pixels between the arrows of a current, and the length of the longest. */
const ARROW_SPACING = 26;

/** A light stroke on a dark outline shows on every palette. */
function outlined(context: Context, width: number, colour = "#fff"): void {
  Object.assign(context, { strokeStyle: `${DARK}cc`, lineWidth: width + 2, lineCap: "round", lineJoin: "round" });
  context.stroke();
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.stroke();
}

/** A label beside a point, on whichever side keeps it within the area. */
function drawTag(context: Context, [x, y]: Point, text: string, area: Area): void {
  const width = context.measureText(text).width + 10;
  const left = x + width + 6 > area.left + area.width ? x - width - 6 : x + 6;
  const top = y < area.top + 24 ? y + 5 : y - 22;
  context.beginPath();
  context.roundRect(left, top, width, 17, 4);
  context.fillStyle = `${DARK}b0`;
  context.fill();
  write(context, text, left + 5, top + 9, "left", "#fff");
}

export function drawMarker(context: Context, at: Point, name: string, area: Area): void {
  context.beginPath();
  context.arc(...at, 4, 0, 2 * Math.PI);
  outlined(context, 1.5);
  if (name) drawTag(context, at, name, area);
}

/** Where the pointer can take hold of a shape. */
export function drawHandle(context: Context, [x, y]: Point): void {
  context.beginPath();
  context.rect(x - 2, y - 2, 4, 4);
  outlined(context, 4);
}

function traceArrow(context: Context, from: Point, to: Point, head: number): void {
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
  context.moveTo(...from);
  context.lineTo(...to);
  for (const side of [-0.45, 0.45]) {
    context.moveTo(...to);
    context.lineTo(to[0] - head * Math.cos(angle + side), to[1] - head * Math.sin(angle + side));
  }
}

export function drawShape(context: Context, { kind, points, colour, name }: Shape, pixel: ToPixel, area: Area): void {
  const corners = points.map(pixel);
  const [first, second] = corners;
  if (!first || !second) return;
  context.beginPath();
  if (kind === "arrow") traceArrow(context, first, second, 14);
  else for (const corner of corners) context.lineTo(...corner);
  if (kind === "outline") {
    context.closePath();
    context.setLineDash([4, 4]);
    Object.assign(context, { strokeStyle: colour, lineWidth: 1 }).stroke();
    context.setLineDash([]);
    return;
  }
  if (kind === "area") {
    context.closePath();
    context.fillStyle = `${colour}48`;
    context.fill();
  }
  outlined(context, kind === "area" ? 1 : 2.5, colour);
  // A quarter of the way along the first side, clear of the handles at its middle and ends.
  if (name) drawTag(context, [0.75 * first[0] + 0.25 * second[0], 0.75 * first[1] + 0.25 * second[1]], name, area);
}

/** A ground for cells without data, which no palette can be taken for. */
export function drawHatching(context: Context, { left, top, width, height }: Area): void {
  context.fillStyle = "#fff";
  context.fillRect(left, top, width, height);
  context.beginPath();
  for (let x = left - height; x < left + width; x += 6) {
    context.moveTo(x, top + height);
    context.lineTo(x + height, top);
  }
  Object.assign(context, { strokeStyle: "#e0245e", lineWidth: 2 }).stroke();
}

/** Segments come as x0, y0, x1, y1. */
export function drawShoreline(context: Context, segments: Float64Array, pixel: ToPixel): void {
  context.beginPath();
  for (let at = 0; at < segments.length; at += 4) {
    context.moveTo(...pixel([segments[at] as number, segments[at + 1] as number]));
    context.lineTo(...pixel([segments[at + 2] as number, segments[at + 3] as number]));
  }
  Object.assign(context, { strokeStyle: "#ffffff90", lineWidth: 2.6, lineCap: "round" }).stroke();
  Object.assign(context, { strokeStyle: DARK, lineWidth: 1.1 }).stroke();
}

/** A plate in a lower corner of the map, with a text over room for a key of that length. Returns the key's left end. */
function drawPlate(context: Context, area: Area, corner: "left" | "right", text: string, keyLength: number): Point {
  const width = Math.max(keyLength, context.measureText(text).width) + 14;
  const left = corner === "left" ? area.left + 6 : area.left + area.width - width - 6;
  const top = area.top + area.height - 34;
  context.beginPath();
  context.roundRect(left, top, width, 28, 4);
  context.fillStyle = "#ffffffd0";
  context.fill();
  write(context, text, left + width / 2, top + 10, "center", DARK);
  return [left + (width - keyLength) / 2, top + 21];
}

export function drawScaleBar(context: Context, area: Area, view: Box): void {
  const metres = roundStep(view.x, Math.max(5, area.width / 90));
  const pixels = (metres / length(view.x)) * area.width;
  const text = metres >= 1000 ? `${formatNumber(metres / 1000)} km` : `${formatNumber(metres)} m`;
  const [left, y] = drawPlate(context, area, "left", text, pixels);
  context.fillStyle = DARK;
  context.fillRect(left, y - 1.5, pixels, 3);
}

/** Arrows on a lattice of the screen, so that zooming in shows more of them, with a key to their length. */
export function drawCurrents(context: Context, { u, v }: Currents, speed: number, area: Area, place: ToPixel): void {
  const perSpeed = ARROW_SPACING / speed;
  context.beginPath();
  for (let y = area.top + ARROW_SPACING / 2; y < area.top + area.height; y += ARROW_SPACING) {
    for (let x = area.left + ARROW_SPACING / 2; x < area.left + area.width; x += ARROW_SPACING) {
      const index = cellAt(u, place([x, y]))?.index ?? -1;
      const [dx, dy] = [perSpeed * (u.values[index] ?? 0), -perSpeed * (v.values[index] ?? 0)];
      const size = Math.hypot(dx, dy);
      const half = 0.5 * Math.min(1, (1.5 * ARROW_SPACING) / size);
      if (size > 2)
        traceArrow(context, [x - half * dx, y - half * dy], [x + half * dx, y + half * dy], 2 + Math.min(4, size / 6));
    }
  }
  outlined(context, 1);
  const [left, y] = drawPlate(context, area, "right", `${formatNumber(speed)} m/s`, ARROW_SPACING);
  context.beginPath();
  traceArrow(context, [left, y], [left + ARROW_SPACING, y], 6);
  Object.assign(context, { strokeStyle: DARK, lineWidth: 1.3 });
  context.stroke();
}
