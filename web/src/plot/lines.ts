import uPlot from "uplot";
import { formatToStep, withUnits } from "../lib/format";
import type { Size } from "../lib/hooks";
import { drawable, extent, padded, type Span, union } from "../lib/span";
import { type Context, drawTitle, longestTick, type Quantity, shortened, write } from "./axes";
import { FONT, type Ink } from "./ink";

export interface Curve {
  name: string;
  /** Rising. */
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** "water" is a line filled below; "ground" is the bed; "theory" is dashed; "marked" has a dot at each point. */
  style?: "water" | "ground" | "theory" | "dots" | "marked";
  /** Which of the series colours; by default the curve's place in the list. */
  colour?: number;
}

export interface LineScene {
  title: string;
  note: string;
  x: Quantity;
  y: Quantity;
  curves: Curve[];
  /** Ranges to hold; otherwise they fit the curves. */
  xRange?: Span;
  yRange?: Span;
  /** Upright lines, such as the present time or the gauges. */
  marks?: { at: number; name: string }[];
  /** Shaded stretches, such as sponges. */
  bands?: { span: Span; name: string }[];
}

const LEFT = 72;
export const LEGEND_ROW = 18;
const MOST_LEGEND_ROWS = 4;
const MOST_NAMED_MARKS = 24;

export function wholeRange(scene: LineScene): Span {
  return scene.xRange ?? drawable(union(scene.curves.map((curve) => extent(curve.x))));
}

export function heightRange(scene: LineScene): Span {
  return scene.yRange ?? padded(drawable(union(scene.curves.map((curve) => extent(curve.y)))), 0.06);
}

/** Room for the upright axis's numbers, which at a megapascal need more than usual. */
export function valuesWidth(scene: LineScene): number {
  return 6 + 8 * Math.max(6, longestTick(heightRange(scene)));
}

/** One x for all curves, as uPlot wants. It draws across `undefined`, and breaks the line at `null`. */
export function alignedData(curves: readonly Curve[]): uPlot.AlignedData {
  const tables = curves.map(
    (curve): uPlot.AlignedData => [Array.from(curve.x), Array.from(curve.y, (y) => (Number.isFinite(y) ? y : null))],
  );
  return tables.length ? uPlot.join(tables) : [[]];
}

export function colourOf(ink: Ink, curve: Curve, index: number): string {
  if (curve.style === "ground") return ink.land;
  if (curve.colour === undefined && (curve.style === "theory" || curve.style === "dots")) return ink.text;
  return ink.series[(curve.colour ?? index) % ink.series.length] ?? ink.text;
}

function seriesOf(ink: Ink, curve: Curve, index: number): uPlot.Series {
  const colour = colourOf(ink, curve, index);
  const toFloor = (plot: uPlot) => plot.scales.y?.min ?? 0;
  const line = { stroke: colour, width: 1.75, points: { show: false }, pxAlign: 0 };
  switch (curve.style) {
    case "water":
      return { ...line, fill: `${colour}30`, fillTo: toFloor };
    case "ground":
      return { ...line, fill: colour, fillTo: toFloor };
    case "theory":
      return { ...line, width: 1.25, dash: [6 * devicePixelRatio, 4 * devicePixelRatio] };
    case "marked":
      return { ...line, points: { show: true, size: 7, width: 0, fill: colour } };
    case "dots":
      return { stroke: colour, paths: () => null, points: { show: true, size: 3, width: 0, fill: colour } };
    default:
      return line;
  }
}

/** Row -1 is the heading's. */
export const legendLevel = (row: number): number => (row < 0 ? 16 : 37 + row * LEGEND_ROW);

interface LegendEntry {
  curve: Curve;
  colour: string;
  text: string;
  left: number;
  row: number;
}

export function layOutLegend(scene: LineScene, ink: Ink, width: number): LegendEntry[] {
  const context = document.createElement("canvas").getContext("2d");
  if (!context || scene.curves.length < 2) return [];
  context.font = FONT;
  const margin = width < 480 ? 8 : LEFT;
  let [left, row] = [margin, 0];
  const entries = scene.curves.flatMap((curve, index) => {
    if (scene.curves.findIndex(({ name }) => name === curve.name) < index) return [];
    const text = shortened(context, curve.name, width - margin - 40);
    const extent = context.measureText(text).width + 38;
    if (left > margin && left + extent > width) [left, row] = [margin, row + 1];
    left += extent;
    return { curve, colour: colourOf(ink, curve, index), text, left: left - extent, row };
  });
  // Where there is no title, a short legend takes its place.
  const fitsHeading = !scene.title && row === 0 && left + context.measureText(scene.note).width + 18 < width;
  return entries
    .filter((entry) => entry.row < MOST_LEGEND_ROWS)
    .map((entry) => (fitsHeading ? { ...entry, row: -1 } : entry));
}

function drawLegend(context: Context, ink: Ink, legend: readonly LegendEntry[]): void {
  for (const { curve, colour, text, left, row } of legend) {
    const y = legendLevel(row);
    Object.assign(context, { strokeStyle: colour, lineWidth: curve.style === "ground" ? 8 : 2 });
    context.setLineDash(curve.style === "theory" ? [6, 4] : curve.style === "dots" ? [2, 3] : []);
    context.beginPath();
    context.moveTo(left, y);
    context.lineTo(left + 16, y);
    context.stroke();
    write(context, text, left + 22, y, "left", ink.text);
  }
}

/** Title, legend and marks go on the canvas, so that a saved picture has them. */
function decorate(plot: uPlot, scene: LineScene, ink: Ink, legend: readonly LegendEntry[]): void {
  const context = plot.ctx;
  const { left, top, width, height } = plot.bbox;
  const ratio = uPlot.pxRatio;
  context.save();
  context.scale(ratio, ratio);
  drawTitle(context, ink, scene.title, scene.note, [plot.width < 480 ? 8 : left / ratio, (left + width) / ratio], 16);
  drawLegend(context, ink, legend);
  const [first, last] = [left / ratio, (left + width) / ratio];
  const pixel = (x: number) => plot.valToPos(x, "x", true) / ratio;
  for (const { span, name } of scene.bands ?? []) {
    const [from, to] = [Math.max(first, pixel(span[0])), Math.min(last, pixel(span[1]))];
    if (to <= from) continue;
    context.fillStyle = `${ink.muted}28`;
    context.fillRect(from, top / ratio, to - from, height / ratio);
    write(context, name, (from + to) / 2, (top + height / 2) / ratio, "center", ink.text);
  }
  const marks = (scene.marks ?? []).filter(({ at }) => pixel(at) >= first - 1 && pixel(at) <= last + 1);
  for (const [index, { at, name }] of marks.entries()) {
    const x = pixel(at);
    context.fillStyle = ink.muted;
    context.fillRect(x - 0.5, top / ratio, 1, height / ratio);
    if (marks.length > MOST_NAMED_MARKS) continue;
    // Names take turns among three rows, since gauges often stand close together.
    const flipped = x + context.measureText(name).width + 4 > last;
    write(
      context,
      name,
      x + (flipped ? -4 : 4),
      top / ratio + 8 + 14 * (index % 3),
      flipped ? "right" : "left",
      ink.muted,
    );
  }
  context.restore();
}

/** Options for a plot that reads its scene and its x range afresh at every draw. */
export function lineOptions(size: Size, ink: Ink, current: () => { scene: LineScene; view: Span }): uPlot.Options {
  const { scene } = current();
  const legend = layOutLegend(scene, ink, size.width);
  const axis = (quantity: Quantity): uPlot.Axis => ({
    label: withUnits(quantity.label, quantity.units),
    labelFont: FONT,
    labelSize: 18,
    font: FONT,
    stroke: ink.muted,
    grid: { stroke: ink.grid, width: 1 },
    ticks: { show: false },
    values: (_plot, splits, _axis, _space, step) => splits.map((value) => formatToStep(value, step / 10)),
  });
  return {
    ...size,
    padding: [
      34 + LEGEND_ROW * ((legend.at(-1)?.row ?? -1) + 1),
      Math.max(18, 4 * longestTick(wholeRange(scene))),
      2,
      0,
    ],
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, range: () => [...current().view] },
      y: { range: () => [...heightRange(current().scene)] },
    },
    axes: [
      { ...axis(scene.x), size: 26, space: 80 },
      { ...axis(scene.y), size: valuesWidth(scene), space: size.height < 300 ? 22 : 40 },
    ],
    series: [{}, ...scene.curves.map((curve, index) => seriesOf(ink, curve, index))],
    hooks: { draw: [(plot) => decorate(plot, current().scene, ink, legend)] },
  };
}
