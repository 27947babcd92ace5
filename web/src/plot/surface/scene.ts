import { formatNumber, withUnits } from "../../lib/format";
import type { Size } from "../../lib/hooks";
import { along, clamp, drawable, extent, fractionOf, length, type Span, union } from "../../lib/span";
import { type Context, drawColourBar, drawTitle, type Quantity, ticks, widthOf, write } from "../axes";
import type { Ink } from "../ink";
import type { Wall } from "../overlay";
import type { ColourScale, Painter } from "../paint";
import type { Layer } from "../raster";
import type { Camera } from "./camera";
import { drapeByPolygons, type Mesh, type Sheet } from "./mesh";
import { bedTexture, waterTexture } from "./water";
import { webglDraper } from "./webgl";

export interface SurfaceScene {
  title: string;
  note: string;
  x: Quantity;
  y: Quantity;
  layer: Layer;
  /** With this, on the layer's lattice, the layer is a water surface and the bed shows through it. */
  bed?: Float32Array;
  walls?: Wall[];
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

const SIDES = {
  block: { x: "#24486b", y: "#19344f" },
  water: { x: "#2a76a8d8", y: "#1f5c88d8" },
  ground: { x: "#7d6b4c", y: "#5f513a" },
};

/** Maps fractions of the domain (0 to 1) and a height to pixels and depth, without perspective. */
type Projection = (across: number, up: number, height: number) => [number, number, number];

function projection(layer: Layer, [turn, tilt, zoom]: Camera, size: Size, margin: number): Projection {
  const longer = Math.max(length(layer.x), length(layer.y));
  const [sideX, sideY] = [Math.max(0.15, length(layer.x) / longer), Math.max(0.15, length(layer.y) / longer)];
  const [sinTurn, cosTurn] = [Math.sin((turn * Math.PI) / 180), Math.cos((turn * Math.PI) / 180)];
  const [sinTilt, cosTilt] = [Math.sin((tilt * Math.PI) / 180), Math.cos((tilt * Math.PI) / 180)];
  const diagonal = Math.hypot(sideX, sideY);
  const tall = diagonal * sinTilt + 0.8 * RELIEF * cosTilt;
  const pixels = zoom * Math.min((size.width - 2 * margin) / diagonal, (size.height - 2 * margin) / tall);
  return (across, up, height) => {
    const x = (across - 0.5) * sideX;
    const y = (up - 0.5) * sideY;
    const away = x * sinTurn + y * cosTurn;
    return [
      size.width / 2 + pixels * (x * cosTurn - y * sinTurn),
      size.height / 2 - pixels * (away * sinTilt + (height - 0.4 * RELIEF) * cosTilt),
      // Seen from straight above, only the height tells the water from the bed.
      away - 0.05 * height,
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
  meshes: readonly Mesh[],
  project: Projection,
  labelled: boolean,
) {
  for (const axis of ["x", "y"] as const) {
    const at = (fraction: number, side: number) =>
      axis === "x" ? project(fraction, side, BASE) : project(side, fraction, BASE);
    const side = at(0.5, 0)[2] < at(0.5, 1)[2] ? 0 : 1;
    // The water's side goes first, and the ground's covers its foot.
    for (const [index, mesh] of [...meshes.entries()].reverse()) {
      const [count, first, stride] =
        axis === "x" ? [mesh.nx, side * (mesh.ny - 1) * mesh.nx, 1] : [mesh.ny, side * (mesh.nx - 1), mesh.nx];
      context.beginPath();
      for (let k = 0, vertex = 3 * first; k < count; k++, vertex += 3 * stride) {
        context.lineTo(mesh.vertices[vertex] as number, mesh.vertices[vertex + 1] as number);
      }
      for (const end of [1, 0]) context.lineTo(at(end, side)[0], at(end, side)[1]);
      context.fillStyle = SIDES[meshes.length === 1 ? "block" : index === 0 ? "ground" : "water"][axis];
      context.fill();
    }
    if (!labelled) continue;

    const [edge, middle] = [at(0.5, side), at(0.5, 0.5)];
    const reach = Math.hypot(edge[0] - middle[0], edge[1] - middle[1]) || 1;
    const [outX, outY] = [(edge[0] - middle[0]) / reach, (edge[1] - middle[1]) / reach];
    const pixels = Math.hypot(at(1, side)[0] - at(0, side)[0], at(1, side)[1] - at(0, side)[1]);
    for (const { fraction, text } of ticks(scene.layer[axis], pixels / 90)) {
      if (fraction < 0.03 || fraction > 0.97) continue;
      const [x, y] = at(fraction, side);
      const half = context.measureText(text).width / 2;
      const centre = x + (8 + half) * outX;
      if (centre > half && centre + half < widthOf(context))
        write(context, text, centre, y + 6 + 10 * outY, "center", ink.muted);
    }
    const label = withUnits(scene[axis].label, scene[axis].units);
    write(
      context,
      label,
      Math.min(widthOf(context) - 18, edge[0] + 76 * outX),
      edge[1] + 16 + 30 * outY,
      "center",
      ink.text,
    );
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
  const { bed } = scene;
  const waves = drawable(scene.heights);
  const whole = union([waves, extent(bed ?? land ?? [])]);
  // Waves stay visible over a deep and beside a mountain: ground beyond their range is squeezed into twice that range.
  const [bottom, top] = [Math.max(whole[0], along(waves, -2)), Math.min(whole[1], along(waves, 3))];
  const sink = whole[0] < waves[0] ? (waves[0] - bottom) / (waves[0] - whole[0]) : 1;
  const squeeze = whole[1] > waves[1] ? (top - waves[1]) / (whole[1] - waves[1]) : 1;
  const perUnit = RELIEF / (top - bottom);
  const raise = (value: number) => {
    const within = clamp(value, ...waves);
    const height = within + (value - within) * (value > within ? squeeze : sink);
    return Math.max(BASE, (height - bottom) * perUnit || 0);
  };
  const lift = (index: number) => {
    const ground = land?.[index] ?? Number.NaN;
    return raise(Number.isNaN(ground) ? (layer.values[index] as number) : ground);
  };
  const stretch = perUnit * Math.max(length(layer.x), length(layer.y));

  const draper = webglDraper();
  const narrow = size.width < 560;
  const stage = labelled && !narrow ? { width: size.width - 70, height: size.height } : size;
  const project = projection(layer, scene.camera, stage, labelled ? 22 : 0);
  const meshOf = (height: (index: number) => number) => buildMesh(layer, draper ? 320 : 110, height, project);
  const relief = { field: SHADING * stretch, land: stretch * squeeze };
  const sheets: [Sheet, ...Sheet[]] = bed
    ? [
        {
          ...meshOf((index) => raise(bed[index] as number)),
          texture: bedTexture(layer, bed, along(waves, 0.5), [stretch * sink, relief.land]),
        },
        { ...meshOf(lift), texture: waterTexture(layer, bed, scale, relief.field) },
      ]
    : [{ ...meshOf(lift), texture: painter.paint(layer, scale, relief).image }];
  if (draper) draper.drape(context, size, sheets);
  else drapeByPolygons(context, sheets);
  for (const { points, crest = waves[1] } of scene.walls ?? []) {
    const at = (height: number) =>
      points.map(([x, y]) => project(fractionOf(layer.x, x), fractionOf(layer.y, y), raise(height)));
    context.beginPath();
    for (const [x, y] of [...at(crest), ...at(Math.min(crest, along(waves, 0.45))).reverse()]) context.lineTo(x, y);
    context.closePath();
    Object.assign(context, { fillStyle: "#d9d4c7", strokeStyle: "#6f6a5e", lineWidth: 1.5, lineJoin: "round" });
    context.fill();
    context.stroke();
  }

  if (labelled) {
    const note = scale.units === "m" ? `heights × ${formatNumber(stretch, 2)},  ${scene.note}` : scene.note;
    drawTitle(context, ink, scene.title, note, [14, size.width - 14], 18);
    const bar = narrow
      ? { left: 40, top: size.height - 50, width: size.width - 80, height: 10 }
      : { left: size.width - 90, top: size.height * 0.25, width: 12, height: size.height * 0.5 };
    drawColourBar(context, ink, bar, scale);
  }
  drawSides(context, ink, scene, sheets, project, labelled);
}
