import type { Size } from "../lib/hooks";
import { along, type Box, clamp, fractionOf, length, type Point } from "../lib/span";
import { type Area, type Context, drawAxes, drawColourBar, drawTitle, type Quantity, write } from "./axes";
import type { Ink } from "./ink";
import type { ColourScale, Painter, Relief } from "./paint";
import type { Layer } from "./raster";

export interface Marker {
  at: Point;
  name: string;
}

export interface MapScene {
  title: string;
  note: string;
  x: Quantity;
  y: Quantity;
  /** Drawn in order: the whole domain, then any finer part of it. */
  layers: Layer[];
  domain: Box;
  view: Box;
  /** Both axes are lengths, so a circle should look round. */
  trueShape: boolean;
  scale: ColourScale;
  relief: Relief;
  markers?: Marker[];
  line?: readonly [Point, Point];
}

const NARROW = 560;
/** A flume is too thin to see at its true shape. */
const THINNEST = 6;

export function mapArea(scene: MapScene, size: Size): Area {
  const narrow = size.width < NARROW;
  const [left, right, top, bottom] = narrow ? [54, 14, 30, 100] : [66, 100, 32, 46];
  const room = { width: Math.max(1, size.width - left - right), height: Math.max(1, size.height - top - bottom) };
  if (!scene.trueShape) return { left, top, ...room };
  const aspect = clamp(length(scene.view.x) / length(scene.view.y), 1 / THINNEST, THINNEST);
  const width = Math.round(Math.min(room.width, room.height * aspect));
  const height = Math.round(width / aspect);
  return {
    left: Math.round(left + (room.width - width) / 2),
    top: Math.round(top + (room.height - height) / 2),
    width,
    height,
  };
}

export function toPixel(area: Area, view: Box, [x, y]: Point): Point {
  return [area.left + fractionOf(view.x, x) * area.width, area.top + (1 - fractionOf(view.y, y)) * area.height];
}

export function fromPixel(area: Area, view: Box, [x, y]: Point): Point {
  return [along(view.x, (x - area.left) / area.width), along(view.y, 1 - (y - area.top) / area.height)];
}

/** White on a dark outline shows on every palette. */
function outlined(context: Context, width: number): void {
  Object.assign(context, { strokeStyle: "#10202ecc", lineWidth: width + 2.5 });
  context.stroke();
  Object.assign(context, { strokeStyle: "#fff", lineWidth: width });
  context.stroke();
}

function drawMarker(context: Context, [x, y]: Point, name: string, area: Area): void {
  context.beginPath();
  context.arc(x, y, 4, 0, 2 * Math.PI);
  outlined(context, 1.5);
  const width = context.measureText(name).width + 10;
  const left = x + width + 6 > area.left + area.width ? x - width - 6 : x + 6;
  const top = y < area.top + 24 ? y + 5 : y - 22;
  context.beginPath();
  context.roundRect(left, top, width, 17, 4);
  context.fillStyle = "#10202eb0";
  context.fill();
  write(context, name, left + 5, top + 9, "left", "#fff");
}

export function drawMap(context: Context, size: Size, ink: Ink, scene: MapScene, painters: readonly Painter[]): void {
  const area = mapArea(scene, size);
  const pixel = (point: Point) => toPixel(area, scene.view, point);
  drawTitle(context, ink, scene.title, scene.note, [area.left, area.left + area.width], area.top - 14);
  drawAxes(context, ink, area, scene.x, scene.view.x, scene.y, scene.view.y);

  context.save();
  context.beginPath();
  context.rect(area.left, area.top, area.width, area.height);
  context.clip();
  context.fillStyle = ink.grid;
  context.fill();
  scene.layers.forEach((layer, index) => {
    const [left, top] = pixel([layer.x[0], layer.y[1]]);
    const [right, bottom] = pixel([layer.x[1], layer.y[0]]);
    const painted = painters[index]?.paint(layer, scene.scale, scene.relief);
    // Once cells are large, show them as they are.
    context.imageSmoothingEnabled = (right - left) / layer.nx < 8;
    if (painted) context.drawImage(painted.canvas, left, top, right - left, bottom - top);
  });
  if (scene.line) {
    const [from, to] = [pixel(scene.line[0]), pixel(scene.line[1])];
    context.beginPath();
    context.moveTo(...from);
    context.lineTo(...to);
    outlined(context, 1.5);
    drawMarker(context, from, "A", area);
    drawMarker(context, to, "B", area);
  }
  for (const marker of scene.markers ?? []) drawMarker(context, pixel(marker.at), marker.name, area);
  context.restore();
  Object.assign(context, { strokeStyle: ink.grid, lineWidth: 1 });
  context.strokeRect(area.left - 0.5, area.top - 0.5, area.width + 1, area.height + 1);

  const bar =
    size.width < NARROW
      ? { left: area.left, top: area.top + area.height + 48, width: area.width, height: 10 }
      : { left: area.left + area.width + 14, top: area.top, width: 12, height: area.height };
  drawColourBar(context, ink, bar, scene.scale);
}
