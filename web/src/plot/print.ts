/** The plots of a stage, drawn again at a chosen size on paper. */

import type { Size } from "../lib/hooks";
import { pngOf, withResolution } from "../lib/png";
import { length, union } from "../lib/span";
import { type Context, prepare } from "./axes";
import { type Ink, paperInk } from "./ink";
import { element } from "./svg";

/** How a plot draws itself at any size: as SVG elements, or on a canvas. */
export type Printable =
  { svg: (size: Size, ink: Ink) => string } | { draw: (context: Context, size: Size, ink: Ink) => void };

/** Each plot on the page enters itself here. */
export const printables = new WeakMap<Element, Printable>();

/** A CSS pixel is 1/96 inch, so the plots' text of 12 pixels prints at 9 points. */
const PIXELS_PER_MM = 96 / 25.4;

/** Each plot with its place on a sheet of `millimetres`, arranged as on the screen. */
function layOut(stage: HTMLElement, millimetres: Size) {
  const plots = [...stage.querySelectorAll(".plot")].flatMap((figure) => {
    const printable = printables.get(figure.firstElementChild as Element);
    return printable ? { printable, box: figure.getBoundingClientRect() } : [];
  });
  if (plots.length === 0) throw new Error("There is nothing on the screen to save yet.");
  const across = union(plots.map(({ box }) => [box.left, box.right]));
  const down = union(plots.map(({ box }) => [box.top, box.bottom]));
  const [perX, perY] = [
    (PIXELS_PER_MM * millimetres.width) / length(across),
    (PIXELS_PER_MM * millimetres.height) / length(down),
  ];
  return plots.map(({ printable, box }) => ({
    printable,
    x: perX * (box.left - across[0]),
    y: perY * (box.top - down[0]),
    size: { width: perX * box.width, height: perY * box.height },
  }));
}

export function hasOnlyLines(stage: HTMLElement): boolean {
  return layOut(stage, { width: 1, height: 1 }).every(({ printable }) => "svg" in printable);
}

/** A document of the line plots alone. */
export function printSvg(stage: HTMLElement, millimetres: Size): string {
  const ink = paperInk();
  const plots = layOut(stage, millimetres).map(({ printable, x, y, size }) =>
    "svg" in printable ? element("svg", { x, y, ...size }, printable.svg(size, ink)) : "",
  );
  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      width: `${millimetres.width}mm`,
      height: `${millimetres.height}mm`,
      viewBox: `0 0 ${PIXELS_PER_MM * millimetres.width} ${PIXELS_PER_MM * millimetres.height}`,
      "font-family": "Helvetica, Arial, sans-serif",
      "font-size": 12,
      fill: ink.text,
    },
    plots.join(""),
  );
}

export async function printPng(stage: HTMLElement, millimetres: Size, dotsPerInch: number): Promise<Blob> {
  const [ink, density] = [paperInk(), dotsPerInch / 96];
  const [width, height] = [PIXELS_PER_MM * millimetres.width, PIXELS_PER_MM * millimetres.height];
  const sheet = prepare(document.createElement("canvas"), width, height, ink.paper, density);
  for (const { printable, x, y, size } of layOut(stage, millimetres)) {
    if (!("draw" in printable)) continue;
    const part = prepare(document.createElement("canvas"), size.width, size.height, ink.paper, density);
    printable.draw(part, size, ink);
    sheet.drawImage(part.canvas, x, y, part.canvas.width / density, part.canvas.height / density);
  }
  const lines = new Image();
  lines.src = URL.createObjectURL(new Blob([printSvg(stage, millimetres)], { type: "image/svg+xml" }));
  await lines.decode().finally(() => URL.revokeObjectURL(lines.src));
  sheet.drawImage(lines, 0, 0, width, height);
  return withResolution(await pngOf(sheet.canvas), dotsPerInch);
}
