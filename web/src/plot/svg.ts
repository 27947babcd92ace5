/** A line plot as SVG elements, with its text as text, for a drawing program or a paper. */
import { withUnits } from "../lib/format";
import type { Size } from "../lib/hooks";
import { fractionOf, type Point, type Span } from "../lib/span";
import { longestTick, shortened, ticks } from "./axes";
import { FONT, type Ink, TITLE_FONT } from "./ink";
import { type Curve, colourOf, heightRange, LEGEND_ROW, type LineScene, layOutLegend, legendLevel } from "./lines";

type Attributes = Record<string, string | number>;

/** Text for XML, which cannot hold control characters at all. */
function escaped(text: string): string {
  return text.replace(/\p{Cc}/gu, " ").replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

const brief = (value: number) => String(Number(value.toFixed(2)));

export function element(tag: string, attributes: Attributes, content = ""): string {
  const pairs = Object.entries(attributes).map(
    ([name, value]) => ` ${name}="${typeof value === "number" ? brief(value) : escaped(value)}"`,
  );
  return `<${tag}${pairs.join("")}>${content}</${tag}>\n`;
}

function text(words: string, x: number, y: number, anchor: string, more: Attributes = {}): string {
  return element("text", { x, y: y + 4, "text-anchor": anchor, ...more }, escaped(words));
}

/** The unbroken stretches of a curve, in pixels, reaching one point beyond each side of the view. */
function stretchesOf({ x, y }: Curve, view: Span, pixel: (x: number, y: number) => Point): Point[][] {
  const stretches: Point[][] = [[]];
  for (let i = 0; i < x.length; i++) {
    if ((x[i + 1] ?? Infinity) < view[0] || (x[i - 1] ?? -Infinity) > view[1]) continue;
    if (Number.isFinite(y[i])) stretches.at(-1)?.push(pixel(x[i] as number, y[i] as number));
    else if (stretches.at(-1)?.length) stretches.push([]);
  }
  return stretches.filter((points) => points.length > 0);
}

function curveAsSvg(stretches: Point[][], style: Curve["style"], colour: string, floor: number): string {
  const trace = (points: Point[]) => `M${points.map((point) => point.map(brief).join(" ")).join("L")}`;
  const line = (more: Attributes = {}) =>
    element("path", {
      d: stretches.map(trace).join(""),
      fill: "none",
      stroke: colour,
      "stroke-width": 1.3,
      "stroke-linejoin": "round",
      ...more,
    });
  const below = (opacity: number) =>
    element("path", {
      d: stretches.map((points) => `${trace(points)}V${brief(floor)}H${brief(points[0]?.[0] ?? 0)}Z`).join(""),
      fill: colour,
      "fill-opacity": opacity,
    });
  const dots = (r: number) =>
    element(
      "g",
      { fill: colour },
      stretches
        .flat()
        .map(([cx, cy]) => element("circle", { cx, cy, r }))
        .join(""),
    );
  switch (style) {
    case "water":
      return below(0.19) + line();
    case "ground":
      return below(1);
    case "theory":
      return line({ "stroke-dasharray": "6 4" });
    case "dots":
      return dots(1.1);
    case "marked":
      return line() + dots(3);
    default:
      return line();
  }
}

function headingAsSvg({ title, note }: LineScene, across: Span): string {
  const context = document.createElement("canvas").getContext("2d");
  if (!context) return "";
  context.font = FONT;
  const room = across[1] - across[0] - context.measureText(note).width - 16;
  context.font = TITLE_FONT;
  return (
    text(shortened(context, title, room), across[0], 16, "start", { "font-weight": "bold" }) +
    text(note, across[1], 16, "end")
  );
}

export function linesAsSvg(scene: LineScene, view: Span, size: Size, ink: Ink): string {
  const heights = heightRange(scene);
  const legend = layOutLegend(scene, ink, size.width);
  const left = 30 + 7 * Math.max(5, longestTick(heights));
  const top = 30 + LEGEND_ROW * ((legend.at(-1)?.row ?? -1) + 1);
  const width = Math.max(1, size.width - left - Math.max(14, 4 * longestTick(view)));
  const height = Math.max(1, size.height - top - 40);
  const bottom = top + height;
  const pixel = (x: number, y: number): Point => [fractionOf(view, x) * width, (1 - fractionOf(heights, y)) * height];
  const rule = (d: string) => element("path", { d, stroke: ink.text, "stroke-width": 0.8 });
  const curves = scene.curves.map((curve, index) =>
    curveAsSvg(stretchesOf(curve, view, pixel), curve.style, colourOf(ink, curve, index), height),
  );
  const keys = legend.map(({ curve, colour, text: name, left: x, row }) => {
    const y = legendLevel(row);
    const sample = (curve.style === "marked" ? [8] : [0, 8, 16]).map((dx): Point => [x + dx, y]);
    return curveAsSvg([sample], curve.style, colour, y + 5) + text(name, x + 22, y, "start");
  });
  return [
    headingAsSvg(scene, [size.width < 480 ? 8 : left, left + width]),
    ...keys,
    // An inner svg element clips what it holds.
    element("svg", { x: left, y: top, width, height }, curves.join("")),
    element("rect", { x: left, y: top, width, height, fill: "none", stroke: ink.text, "stroke-width": 0.8 }),
    ...ticks(view, width / 80).map(({ fraction, text: label }) => {
      const x = left + fraction * width;
      return rule(`M${brief(x)} ${brief(bottom)}v4`) + text(label, x, bottom + 13, "middle");
    }),
    ...ticks(heights, Math.max(2, height / 45)).map(({ fraction, text: label }) => {
      const y = bottom - fraction * height;
      return rule(`M${brief(left)} ${brief(y)}h-4`) + text(label, left - 7, y, "end");
    }),
    text(withUnits(scene.x.label, scene.x.units), left + width / 2, bottom + 30, "middle"),
    text(withUnits(scene.y.label, scene.y.units), -top - height / 2, 10, "middle", { transform: "rotate(-90)" }),
  ].join("");
}
