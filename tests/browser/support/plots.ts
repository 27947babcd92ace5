/** Reading a figure as a user does: by pointing at it and looking. */
import assert from "node:assert/strict";
import type { Locator } from "playwright-core";
import { parseCsv, type Table } from "../../../web/src/lib/table";
import { eventually, type Visit } from "./visit";

export interface Probe {
  text: string;
  /** Each "name = number" of the read-out. */
  values: Record<string, number>;
  colour: number[];
}

/** In the figure's own coordinates. */
interface Place {
  x: number;
  y?: number;
}

export class Plot {
  readonly area: Locator;
  private readonly readout: Locator;

  constructor(
    private readonly visit: Visit,
    index = 0,
  ) {
    this.area = visit.page.locator(".plot-area").nth(index);
    this.readout = visit.page.locator(".readout").nth(index);
  }

  /** Points at fractions of the figure's width and height, from the upper left. */
  async point(across: number, down: number): Promise<{ x: number; y: number }> {
    await this.area.waitFor();
    await this.visit.settle();
    await this.area.scrollIntoViewIfNeeded();
    const box = await this.area.boundingBox();
    assert.ok(box);
    const [x, y] = [Math.round(across * box.width), Math.round(down * box.height)];
    await this.visit.page.mouse.move(box.x + x + 0.5, box.y + y + 0.5);
    return { x, y };
  }

  async read(): Promise<Omit<Probe, "colour">> {
    const text = await this.readout.innerText();
    assert.match(text, / = /);
    const pairs = [...text.matchAll(/(?:^|[,:] )([^,:=]+) = (-?[\d.]+(?:e-?\d+)?)/g)];
    return { text, values: Object.fromEntries(pairs.map(([, name, value]) => [name, Number(value)])) };
  }

  probe(across: number, down: number): Promise<Probe> {
    return eventually(async () => {
      const at = await this.point(across, down);
      const colour = await this.area
        .locator("canvas")
        .evaluate(
          (canvas: HTMLCanvasElement, { x, y }) =>
            [...(canvas.getContext("2d")?.getImageData(x, y, 1, 1).data ?? [])].slice(0, 3),
          at,
        );
      return { ...(await this.read()), colour };
    });
  }

  async drag(from: [number, number], to: [number, number]): Promise<void> {
    await this.point(...from);
    await this.visit.page.mouse.down();
    await this.point(...to);
    await this.visit.page.mouse.up();
  }

  /** The fractions at which a place lies, found from the read-outs at two others. */
  private async locate({ x, y }: Place): Promise<[number, number]> {
    const [from, to] = [
      [0.4, 0.55],
      [0.62, 0.35],
    ] as const;
    const [first, second] = [(await this.probe(...from)).values, (await this.probe(...to)).values];
    const fraction = (axis: 0 | 1, value: number, name: string) =>
      from[axis] +
      ((to[axis] - from[axis]) * (value - (first[name] ?? 0))) / ((second[name] ?? 0) - (first[name] ?? 0));
    const across = fraction(0, x, "x");
    if (y !== undefined) return [across, fraction(1, y, "y")];
    // A line plot reads out finer than a pixel, so one look at the estimate brings it to the nearest pixel.
    const width = (await this.area.boundingBox())?.width ?? 1;
    const seen = (await this.probe(across, 0.5)).values.x ?? x;
    return [Math.round(across * width) / width + across - fraction(0, seen, "x"), 0.5];
  }

  async probeAt(place: Place): Promise<Probe> {
    return this.probe(...(await this.locate(place)));
  }

  async clickAt(place: Place): Promise<void> {
    await this.point(...(await this.locate(place)));
    await this.visit.page.mouse.down();
    await this.visit.page.mouse.up();
  }

  async dragBetween(from: Place, to: Place): Promise<void> {
    await this.drag(await this.locate(from), await this.locate(to));
  }

  /** The red, green and blue of every eighth pixel. */
  async pixels(): Promise<number[]> {
    await this.area.waitFor();
    await this.visit.settle();
    return this.area.locator("canvas").evaluate((canvas: HTMLCanvasElement) => {
      const data = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
      return [...data].filter((_, i) => i % 32 < 3);
    });
  }
}

/** The plotted curves, by name. */
export async function curvesOf(visit: Visit): Promise<Record<string, { x: number[]; y: number[] }>> {
  await visit.page.locator(".uplot").first().waitFor();
  await visit.settle();
  const { names, columns }: Table = parseCsv((await visit.download("These curves (CSV)")).toString());
  const curve = (i: number) => {
    const x = columns[i - 1]?.filter(Number.isFinite) ?? [];
    return { x, y: columns[i]?.slice(0, x.length) ?? [] };
  };
  return Object.fromEntries(names.flatMap((name, i) => (i % 2 ? [[name, curve(i)]] : [])));
}

/** The largest distance of a curve from a formula. */
export function largestError(curve: { x: number[]; y: number[] } | undefined, formula: (x: number) => number): number {
  assert.ok(curve && curve.x.length > 1, "the curve is missing");
  return Math.max(...curve.x.map((x, i) => Math.abs((curve.y[i] ?? Number.NaN) - formula(x))));
}
