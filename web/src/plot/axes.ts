import { formatToStep, withUnits } from "../lib/format";
import { fractionOf, multiplesWithin, roundStep, type Span } from "../lib/span";
import { cssColour, LEVELS, PALETTES } from "./colours";
import { FONT, type Ink, TITLE_FONT } from "./ink";
import type { ColourScale } from "./paint";

export type Context = CanvasRenderingContext2D;

export interface Quantity {
  label: string;
  units: string;
}

/** A rectangle of the canvas, in CSS pixels. */
export interface Area {
  left: number;
  top: number;
  width: number;
  height: number;
}

export function ticks(span: Span, count: number): { fraction: number; text: string }[] {
  // One label alone gives no scale.
  const usual = roundStep(span, count);
  const step = multiplesWithin(span, usual).length < 2 ? roundStep(span, 4) : usual;
  return multiplesWithin(span, step).map((value) => ({
    fraction: fractionOf(span, value),
    text: formatToStep(value, step),
  }));
}

/** Of the canvas, in CSS pixels. */
export const widthOf = (context: Context): number => context.canvas.width / context.getTransform().a;

/** The most letters in a label of the span, however finely it is divided. */
export function longestTick(span: Span): number {
  return Math.max(0, ...ticks(span, 12).map(({ text }) => text.length));
}

export function write(
  context: Context,
  text: string,
  x: number,
  y: number,
  align: CanvasTextAlign,
  colour: string,
  turn = 0,
): void {
  context.save();
  context.translate(x, y);
  context.rotate(turn);
  Object.assign(context, { fillStyle: colour, textAlign: align, textBaseline: "middle" });
  context.fillText(text, 0, 0);
  context.restore();
}

/** `text`, cut short to fit `width` in the context's font. */
export function shortened(context: Context, text: string, width: number): string {
  if (context.measureText(text).width <= width) return text;
  const letters = [...text];
  while (letters.length > 1 && context.measureText(`${letters.join("")}…`).width > width) letters.pop();
  return `${letters.join("")}…`;
}

/** A heading at the left and a note, such as the time, at the right. */
export function drawTitle(context: Context, ink: Ink, title: string, note: string, across: Span, y: number): void {
  context.font = FONT;
  const room = across[1] - across[0] - context.measureText(note).width - 16;
  write(context, note, across[1], y, "right", ink.text);
  context.font = TITLE_FONT;
  write(context, shortened(context, title, room), across[0], y, "left", ink.text);
  context.font = FONT;
}

export function drawAxes(context: Context, ink: Ink, area: Area, x: Quantity, xs: Span, y: Quantity, ys: Span): void {
  const bottom = area.top + area.height;
  context.font = FONT;
  context.fillStyle = ink.muted;
  let taken = -Infinity;
  for (const { fraction, text } of ticks(xs, area.width / 90)) {
    const at = area.left + fraction * area.width;
    context.fillRect(Math.round(at) - 0.5, bottom, 1, 4);
    // Long numbers are left out where they would touch each other or be cut by the edge.
    const half = context.measureText(text).width / 2;
    if (at - half < taken + 6 || at + half > widthOf(context)) continue;
    write(context, text, at, bottom + 14, "center", ink.muted);
    taken = at + half;
  }
  let widest = 0;
  for (const { fraction, text } of ticks(ys, Math.max(2, area.height / 70))) {
    const at = bottom - fraction * area.height;
    context.fillRect(area.left - 4, Math.round(at) - 0.5, 4, 1);
    write(context, text, area.left - 7, at, "right", ink.muted);
    widest = Math.max(widest, context.measureText(text).width);
  }
  const labelAt = Math.max(8, area.left - widest - 20);
  write(context, withUnits(x.label, x.units), area.left + area.width / 2, bottom + 32, "center", ink.text);
  write(context, withUnits(y.label, y.units), labelAt, area.top + area.height / 2, "center", ink.text, -Math.PI / 2);
}

/** An upright bar if the area is taller than wide, else a level one. */
export function drawColourBar(context: Context, ink: Ink, area: Area, scale: ColourScale): void {
  const upright = area.height > area.width;
  const [right, bottom] = [area.left + area.width, area.top + area.height];
  const gradient = upright
    ? context.createLinearGradient(0, bottom, 0, area.top)
    : context.createLinearGradient(area.left, 0, right, 0);
  for (let level = 0; level < LEVELS; level += 5) {
    gradient.addColorStop(level / (LEVELS - 1), cssColour(PALETTES[scale.palette], level));
  }
  Object.assign(context, { fillStyle: gradient, strokeStyle: ink.grid, lineWidth: 1, font: FONT });
  context.fillRect(area.left, area.top, area.width, area.height);
  context.strokeRect(area.left, area.top, area.width, area.height);
  let widest = 0;
  for (const { fraction, text } of ticks(scale.range, Math.max(2, upright ? area.height / 60 : area.width / 70))) {
    if (upright) write(context, text, right + 6, bottom - fraction * area.height, "left", ink.muted);
    else write(context, text, area.left + fraction * area.width, bottom + 11, "center", ink.muted);
    widest = Math.max(widest, context.measureText(text).width);
  }
  const label = withUnits(scale.label, scale.units);
  if (upright) write(context, label, right + widest + 20, area.top + area.height / 2, "center", ink.text, -Math.PI / 2);
  else write(context, label, area.left + area.width / 2, bottom + 27, "center", ink.text);
}

/** Sizes a canvas for a density of pixels, clears it, and returns a context that draws in CSS pixels. */
export function prepare(
  canvas: HTMLCanvasElement,
  width: number,
  height: number,
  paper: string,
  density = devicePixelRatio,
): Context {
  const [across, down] = [Math.round(width * density), Math.round(height * density)];
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const context = canvas.getContext("2d");
  if (!context) throw new Error("This browser cannot draw on a canvas.");
  context.setTransform(density, 0, 0, density, 0, 0);
  context.fillStyle = paper;
  context.fillRect(0, 0, width, height);
  return context;
}
