/** Runs in the page: draws a finished job for the gallery, with the page's own plotting code. */

import { get, path } from "../../../web/src/api/client";
import type { Job, ResolvedJob, Results } from "../../../web/src/api/types";
import { drawable, extent, fractionOf, padded, type Span, union } from "../../../web/src/lib/span";
import { type Context, prepare } from "../../../web/src/plot/axes";
import { Painter, wetValues } from "../../../web/src/plot/paint";
import { drawSurface } from "../../../web/src/plot/surface/scene";
import { loadLayer, loadPlane, loadProfile, type Profile } from "../../../web/src/results/data";
import { colourScale, usualRange } from "../../../web/src/results/options";
import { chosenField, fieldOf, type Run } from "../../../web/src/results/run";
import { wallsOf } from "../../../web/src/setup/sketch";

const SIZE = { width: 640, height: 320 };
const INK = { paper: "#0e2238", text: "", muted: "", grid: "", land: "#b3a074", series: [] };

async function drawPlane(context: Context, run: Run, frame: number, name?: string): Promise<void> {
  const field = chosenField(run, name);
  const layer = await loadLayer(run, field.name, frame, {});
  const [low, high] = drawable(name ? usualRange(wetValues(layer)) : extent(wetValues(layer)));
  const range: Span = name ? [-Math.max(-low, high), Math.max(-low, high)] : [low, high];
  const scale = { ...colourScale(run, field, {}), range };
  const nameless = { label: "", units: "" };
  const bed = !name && fieldOf(run, "bed") ? (await loadPlane(run, "bed", frame, {})).values : undefined;
  // A current is drawn flat.
  const heights = padded(range, name ? 30 : 1.3);
  const scene = {
    title: "",
    note: "",
    x: nameless,
    y: nameless,
    layer,
    bed,
    scale,
    heights,
    walls: wallsOf(run.resolved),
  };
  drawSurface(context, SIZE, INK, { ...scene, camera: [-24, 38, 1.5] }, new Painter(), false);
}

async function drawProfile(context: Context, run: Run, frame: number): Promise<void> {
  const field = chosenField(run, undefined).name;
  const wave = await loadProfile(run, field, frame, undefined);
  const bed = fieldOf(run, "bed") && (await loadProfile(run, "bed", frame, undefined));
  const wet = Array.from(wave.y).filter((level, i) => !bed || level > (bed.y[i] as number) + 1e-4);
  const heights = bed ? padded(union([extent(wet), extent(bed.y)]), 0.2) : padded(extent(wet), 0.45);
  const trace = ({ x, y }: Profile) => {
    context.beginPath();
    for (let i = 0; i < x.length; i++) {
      context.lineTo((SIZE.width * i) / (x.length - 1), SIZE.height * (1 - fractionOf(heights, y[i] as number)));
    }
  };
  const fillBelow = (style: string | CanvasGradient) => {
    context.lineTo(SIZE.width, SIZE.height);
    context.lineTo(0, SIZE.height);
    context.fillStyle = style;
    context.fill();
  };
  const [line, top, bottom] =
    field === "pressure" ? ["#fecf92", "#e2556a", "#3b1470"] : ["#bdeefa", "#2f9fd6", "#14406e"];
  const shade = context.createLinearGradient(0, 0.2 * SIZE.height, 0, SIZE.height);
  shade.addColorStop(0, top);
  shade.addColorStop(1, bottom);
  trace(wave);
  Object.assign(context, { strokeStyle: line, lineWidth: 4, lineJoin: "round" }).stroke();
  fillBelow(shade);
  for (const { points, crest = heights[1] } of wallsOf(run.resolved)) {
    context.fillStyle = "#d9d4c7";
    const x = SIZE.width * fractionOf(extent(wave.x), points[0]?.[0] ?? 0);
    context.fillRect(x - 3, SIZE.height * (1 - fractionOf(heights, crest)), 6, SIZE.height);
  }
  if (!bed) return;
  trace(bed);
  Object.assign(context, { strokeStyle: INK.land, lineWidth: 5 }).stroke();
  fillBelow(INK.land);
}

/** A WebP picture, as a data URL, of the job at a fraction of its time. */
export async function thumbnail(id: string, moment: number, field?: string): Promise<string> {
  const route = path`jobs/${id}`;
  const run = {
    job: await get<Job>(route),
    resolved: await get<ResolvedJob>(`${route}/job.json`),
    results: await get<Results>(`${route}/frames`),
  };
  const canvas = document.createElement("canvas");
  const draw = run.results.axes.length === 1 ? drawProfile : drawPlane;
  await draw(
    prepare(canvas, SIZE.width, SIZE.height, INK.paper),
    run,
    Math.round(moment * (run.results.times.length - 1)),
    field,
  );
  return canvas.toDataURL("image/webp", 0.8);
}
