import type { Size } from "../lib/hooks";
import { along, type Box, clamp, contains, fractionOf, length, type Point, type Span } from "../lib/span";
import { type Area, type Context, drawAxes, drawColourBar, drawTitle, longestTick, type Quantity } from "./axes";
import type { Ink } from "./ink";
import {
  type Currents,
  drawCurrents,
  drawHandle,
  drawHatching,
  drawMarker,
  drawScaleBar,
  drawShape,
  drawShoreline,
  type Shape,
} from "./overlay";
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
  /** Cells without a value are holes in the data, and are hatched. */
  hasHoles?: boolean;
  shapes?: Shape[];
  /** Points that can be dragged. */
  handles?: Point[];
  /** Segments of the still shoreline. */
  shoreline?: Float64Array;
  /** With the speed that a full arrow stands for. */
  currents?: Currents & { speed: number };
  /** Longitudes and latitudes on a square lattice over the domain, if it is a real place. */
  lonLat?: Point[];
}

const NARROW = 560;
/** A flume is too thin to see at its true shape. */
const THINNEST = 6;

export function mapArea(scene: MapScene, size: Size): Area {
  const narrow = size.width < NARROW;
  // Northings have seven digits or more.
  const numbers = 7.7 * Math.max(4, longestTick(scene.view.y));
  const [left, right, top, bottom] = narrow ? [26 + numbers, 14, 30, 100] : [34 + numbers, 100, 32, 46];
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

/** More names than this would hide the map. */
const MOST_NAMED_MARKERS = 30;

function drawOverlays(context: Context, scene: MapScene, area: Area): void {
  const { view, shoreline, currents, markers = [] } = scene;
  const pixel = (point: Point) => toPixel(area, view, point);
  if (shoreline) drawShoreline(context, shoreline, pixel);
  if (currents) drawCurrents(context, currents, currents.speed, area, (at) => fromPixel(area, view, at));
  for (const shape of scene.shapes ?? []) drawShape(context, shape, pixel, area);
  const stretch = (length(view.x) / length(view.y)) * (area.height / area.width);
  if (scene.trueShape && Math.abs(stretch - 1) < 0.02 && area.height > 120) drawScaleBar(context, area, view);
  const seen = markers.filter(({ at }) => contains(view, at));
  for (const { at, name } of seen) drawMarker(context, pixel(at), seen.length > MOST_NAMED_MARKERS ? "" : name, area);
  for (const handle of scene.handles ?? []) drawHandle(context, pixel(handle));
}

export function drawMap(context: Context, size: Size, ink: Ink, scene: MapScene, painters: readonly Painter[]): void {
  const area = mapArea(scene, size);
  const pixel = (point: Point) => toPixel(area, scene.view, point);
  // A narrow map lends its heading the whole width.
  const heading: Span = area.width < 320 ? [8, size.width - 8] : [area.left, area.left + area.width];
  drawTitle(context, ink, scene.title, scene.note, heading, area.top - 14);
  drawAxes(context, ink, area, scene.x, scene.view.x, scene.y, scene.view.y);

  context.save();
  context.beginPath();
  context.rect(area.left, area.top, area.width, area.height);
  context.clip();
  context.fillStyle = ink.grid;
  context.fill();
  if (scene.hasHoles) drawHatching(context, area);
  scene.layers.forEach((layer, index) => {
    const [left, top] = pixel([layer.x[0], layer.y[1]]);
    const [right, bottom] = pixel([layer.x[1], layer.y[0]]);
    const painted = painters[index]?.paint(layer, scene.scale, scene.relief);
    // Once cells are large, show them as they are.
    context.imageSmoothingEnabled = (right - left) / layer.nx < 8;
    if (painted) context.drawImage(painted.canvas, left, top, right - left, bottom - top);
  });
  drawOverlays(context, scene, area);
  context.restore();
  Object.assign(context, { strokeStyle: ink.grid, lineWidth: 1 });
  context.strokeRect(area.left - 0.5, area.top - 0.5, area.width + 1, area.height + 1);

  const bar =
    size.width < NARROW
      ? { left: area.left, top: area.top + area.height + 48, width: area.width, height: 10 }
      : { left: area.left + area.width + 14, top: area.top, width: 12, height: area.height };
  drawColourBar(context, ink, bar, scene.scale);
}
