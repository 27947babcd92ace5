import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { formatToStep, formatUnits } from "../lib/format";
import { useSize } from "../lib/hooks";
import { along, type Box, clamp, length, type Point, roundStep, scaled, within } from "../lib/span";
import { prepare, type Quantity } from "./axes";
import { useGestures } from "./gestures";
import { useInk } from "./ink";
import { drawMap, fromPixel, type MapScene, mapArea, toPixel } from "./map";
import { PlotFrame } from "./PlotFrame";
import { Painter } from "./paint";
import { cellAt, settingsOf } from "./raster";

interface Props {
  scene: MapScene;
  onView?: (view: Box | undefined) => void;
  onPick?: (at: Point) => void;
  /** With this, dragging draws a line, and pans only with Shift. */
  onLine?: (line: [Point, Point]) => void;
  hint?: string;
}

export function reading(quantity: Quantity, value: number, resolution: number): string {
  return `${quantity.label} = ${formatToStep(value, resolution)} ${formatUnits(quantity.units)}`.trim();
}

function describe(scene: MapScene, at: Point): string {
  const layer = scene.layers.findLast((candidate) => cellAt(candidate, at));
  const cell = layer && cellAt(layer, at);
  if (!layer || !cell) return "";
  const ground = layer.land?.[cell.index] ?? Number.NaN;
  const value = Number.isNaN(ground)
    ? reading(scene.scale, layer.values[cell.index] ?? Number.NaN, length(scene.scale.range) / 5000)
    : reading({ label: "dry land, bed", units: "m" }, ground, Math.abs(ground) / 1000);
  const x = reading(scene.x, cell.centre[0], length(layer.x) / layer.nx / 100);
  const y = reading(scene.y, cell.centre[1], length(layer.y) / layer.ny / 100);
  return `${x}, ${y}: ${value}`;
}

export function MapPlot({ scene, onView, onPick, onLine, hint }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(frame);
  const ink = useInk();
  const painters = useMemo(() => [new Painter(), new Painter()], []);
  const [pointer, setPointer] = useState<Point>();
  const [keyboard, setKeyboard] = useState(false);

  // The page renders far more often than the picture changes.
  const { layers } = scene;
  const settings = settingsOf(scene);
  useLayoutEffect(() => {
    if (!canvas.current || !size.width) return;
    drawMap(prepare(canvas.current, size.width, size.height, ink.paper), size, ink, scene, painters);
  }, [layers[0], layers[1], settings, size, ink]);

  const { view, domain } = scene;
  const area = mapArea(scene, size);
  const place = (pixel: Point) => fromPixel(area, view, pixel);
  /** The nearest point of the domain that is as round as a pixel allows. */
  const snap = (point: Point): Point => {
    const round = (value: number, axis: "x" | "y") => {
      const step = roundStep(view[axis], 300);
      return clamp(Number((Math.round(value / step) * step).toPrecision(12)), ...domain[axis]);
    };
    return [round(point[0], "x"), round(point[1], "y")];
  };
  const show = (box: Box) => {
    const next = { x: within(box.x, domain.x), y: within(box.y, domain.y) };
    if (length(next.x) < length(domain.x) * 1e-5) return;
    onView?.(next.x === domain.x && next.y === domain.y ? undefined : next);
  };
  const pan = (dx: number, dy: number) =>
    show({ x: [view.x[0] + dx, view.x[1] + dx], y: [view.y[0] + dy, view.y[1] + dy] });
  const inView = ([x, y]: Point) => x >= view.x[0] && x <= view.x[1] && y >= view.y[0] && y <= view.y[1];

  useGestures(frame, {
    hover: (pixel) => {
      setPointer(pixel && place(pixel));
      setKeyboard(false);
    },
    click: (pixel) => inView(place(pixel)) && onPick?.(snap(place(pixel))),
    drag: (from, to, start, shift) => {
      if (onLine && !shift) onLine([snap(place(start)), snap(place(to))]);
      else pan(place(from)[0] - place(to)[0], place(from)[1] - place(to)[1]);
    },
    zoom:
      onView &&
      ((factor, pixel) => {
        const [x, y] = keyboard && pointer ? pointer : place(pixel);
        show({ x: scaled(view.x, factor, x), y: scaled(view.y, factor, y) });
      }),
    nudge: (right, up) => {
      const [x, y] = pointer ?? [along(view.x, 0.5), along(view.y, 0.5)];
      const [dx, dy] = [(right * length(view.x)) / 40, (up * length(view.y)) / 40];
      const next: Point = [clamp(x + dx, ...domain.x), clamp(y + dy, ...domain.y)];
      if (!inView(next)) pan(dx, dy);
      setPointer(next);
      setKeyboard(true);
    },
    reset: () => onView?.(undefined),
  });

  const shown = pointer && inView(pointer) ? pointer : undefined;
  const cross = keyboard && shown && toPixel(area, view, shown);
  return (
    <PlotFrame
      frame={frame}
      label={`${scene.title}, ${scene.note}: colour map of ${scene.scale.label}`}
      readout={shown && describe(scene, shown)}
      hint={hint}
      announce={keyboard}
      grabs={onLine !== undefined || view !== domain}
    >
      <canvas ref={canvas} />
      {cross && <span class="cross" style={{ left: `${cross[0]}px`, top: `${cross[1]}px` }} />}
    </PlotFrame>
  );
}
