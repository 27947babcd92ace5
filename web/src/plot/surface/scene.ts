import { formatNumber, withUnits } from "../../lib/format";
import type { Size } from "../../lib/hooks";
import { along, clamp, drawable, extent, length, type Span, union } from "../../lib/span";
import { type Context, drawColourBar, drawTitle, type Quantity, ticks, write } from "../axes";
import type { Ink } from "../ink";
import type { ColourScale, Painter } from "../paint";
import type { Layer } from "../raster";
import { drapeByPolygons, type Mesh } from "./mesh";
import { webglDraper } from "./webgl";

/** Degrees around and above the domain, and a magnification. */
export type Camera = readonly [turn: number, tilt: number, zoom: number];
export const HOME: Camera = [-32, 34, 1];

export interface SurfaceScene {
  title: string;
  note: string;
  x: Quantity;
  y: Quantity;
  layer: Layer;
  scale: ColourScale;
  /** The values that heights are scaled to, the same in every frame. */
  heights: Span;
  camera: Camera;
}

/** The tallest relief and the block under it, over the longer side of the domain. */
const RELIEF = 0.13;
const BASE = -0.025;
/** Slopes are lit as if this much steeper, so that ripples show. */
const SHADING = 1.8;

/** Maps fractions of the domain (0 to 1) and a height to pixels and depth, without perspective. */
type Projection = (across: number, up: number, height: number) => [number, number, number];

function projection(layer: Layer, [turn, tilt, zoom]: Camera, size: Size, margin: number): Projection {
  const longer = Math.max(length(layer.x), length(layer.y));
  const [sideX, sideY] = [Math.max(0.15, length(layer.x) / longer), Math.max(0.15, length(layer.y) / longer)];
  const [sinTurn, cosTurn] = [Math.sin((turn * Math.PI) / 180), Math.cos((turn * Math.PI) / 180)];
  const [sinTilt, cosTilt] = [Math.sin((tilt * Math.PI) / 180), Math.cos((tilt * Math.PI) / 180)];
  const diagonal = Math.hypot(sideX, sideY);
  const tall = diagonal * sinTilt + 0.5 * RELIEF * cosTilt;
  const pixels = zoom * Math.min((size.width - 2 * margin) / diagonal, (size.height - 2 * margin) / tall);
  return (across, up, height) => {
    const x = (across - 0.5) * sideX;
    const y = (up - 0.5) * sideY;
    const away = x * sinTurn + y * cosTurn;
    return [
      size.width / 2 + pixels * (x * cosTurn - y * sinTurn),
      size.height / 2 - pixels * (away * sinTilt + (height - 0.2 * RELIEF) * cosTilt),
      away,
    ];
  };
}

function buildMesh(layer: Layer, most: number, lift: (index: number) => number, project: Projection): Mesh {
  const [nx, ny] = [clamp(layer.nx, 2, most), clamp(layer.ny, 2, most)];
  const vertices = new Float32Array(3 * nx * ny);
  for (let j = 0; j < ny; j++) {
    const row = Math.round((j / (ny - 1)) * (layer.ny - 1)) * layer.nx;
    for (let i = 0; i < nx; i++) {
      const cell = row + Math.round((i / (nx - 1)) * (layer.nx - 1));
      vertices.set(project(i / (nx - 1), j / (ny - 1), lift(cell)), 3 * (j * nx + i));
    }
  }
  return { nx, ny, vertices };
}

/** The two sides of the block that face the camera, and their axes if `labelled`. */
function drawSides(
  context: Context,
  ink: Ink,
  scene: SurfaceScene,
  mesh: Mesh,
  project: Projection,
  labelled: boolean,
) {
  for (const axis of ["x", "y"] as const) {
    const at = (fraction: number, side: number) =>
      axis === "x" ? project(fraction, side, BASE) : project(side, fraction, BASE);
    const side = at(0.5, 0)[2] < at(0.5, 1)[2] ? 0 : 1;
    const [count, first, stride] =
      axis === "x" ? [mesh.nx, side * (mesh.ny - 1) * mesh.nx, 1] : [mesh.ny, side * (mesh.nx - 1), mesh.nx];
    context.beginPath();
    for (let k = 0, vertex = 3 * first; k < count; k++, vertex += 3 * stride) {
      context.lineTo(mesh.vertices[vertex] as number, mesh.vertices[vertex + 1] as number);
    }
    for (const end of [1, 0]) context.lineTo(at(end, side)[0], at(end, side)[1]);
    context.fillStyle = axis === "x" ? "#24486b" : "#19344f";
    context.fill();
    if (!labelled) continue;

    const [edge, middle] = [at(0.5, side), at(0.5, 0.5)];
    const reach = Math.hypot(edge[0] - middle[0], edge[1] - middle[1]) || 1;
    const [outX, outY] = [(edge[0] - middle[0]) / reach, (edge[1] - middle[1]) / reach];
    const pixels = Math.hypot(at(1, side)[0] - at(0, side)[0], at(1, side)[1] - at(0, side)[1]);
    for (const { fraction, text } of ticks(scene.layer[axis], pixels / 90)) {
      if (fraction < 0.03 || fraction > 0.97) continue;
      const [x, y] = at(fraction, side);
      write(context, text, x + 20 * outX, y + 6 + 10 * outY, "center", ink.muted);
    }
    const label = withUnits(scene[axis].label, scene[axis].units);
    write(context, label, edge[0] + 56 * outX, edge[1] + 14 + 30 * outY, "center", ink.text);
  }
}

/** With `labelled` false, the block alone fills the canvas. */
export function drawSurface(
  context: Context,
  size: Size,
  ink: Ink,
  scene: SurfaceScene,
  painter: Painter,
  labelled: boolean,
) {
  const { layer, scale } = scene;
  // Land stands at its own height only among values that are heights too.
  const land = scale.units === "m" ? layer.land : undefined;
  const heights = drawable(land ? union([scene.heights, extent(land)]) : scene.heights);
  // Waves beside a mountain stay visible: land takes at most twice the range of the water, and is squeezed above it.
  const top = Math.min(heights[1], along(drawable(scene.heights), 3));
  const shore = Math.min(top, scene.heights[1]);
  const squeeze = heights[1] > shore ? (top - shore) / (heights[1] - shore) : 1;
  const perUnit = RELIEF / (top - heights[0] || 1);
  const lift = (index: number) => {
    const ground = land?.[index] ?? Number.NaN;
    const value = Number.isNaN(ground) ? (layer.values[index] as number) : ground;
    const height = value > shore ? shore + (value - shore) * squeeze : value;
    return Math.max(BASE, (height - heights[0]) * perUnit || 0);
  };
  const stretch = perUnit * Math.max(length(layer.x), length(layer.y));
  const { image } = painter.paint(layer, scale, { field: SHADING * stretch, land: stretch * squeeze });

  const draper = webglDraper();
  const narrow = size.width < 560;
  const stage = labelled && !narrow ? { width: size.width - 70, height: size.height } : size;
  const project = projection(layer, scene.camera, stage, labelled ? 22 : 0);
  const mesh = buildMesh(layer, draper ? 320 : 110, lift, project);
  if (draper) draper.drape(context, size, mesh, image);
  else drapeByPolygons(context, mesh, image);

  if (labelled) {
    const note = scale.units === "m" ? `heights × ${formatNumber(stretch, 2)},  ${scene.note}` : scene.note;
    drawTitle(context, ink, scene.title, note, [14, size.width - 14], 18);
    const bar = narrow
      ? { left: 40, top: size.height - 50, width: size.width - 80, height: 10 }
      : { left: size.width - 90, top: size.height * 0.25, width: 12, height: size.height * 0.5 };
    drawColourBar(context, ink, bar, scale);
  }
  drawSides(context, ink, scene, mesh, project, labelled);
}
