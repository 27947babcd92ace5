import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { formatToStep, formatUnits } from "../lib/format";
import { useSize } from "../lib/hooks";
import {
  along,
  type Box,
  clamp,
  contains,
  distance,
  length,
  type Point,
  roundedTo,
  roundStep,
  scaled,
  within,
} from "../lib/span";
import { prepare, type Quantity } from "./axes";
import { useGestures, withinReach } from "./gestures";
import { useInk } from "./ink";
import { formatLonLat, lonLatAt } from "./lonLat";
import { drawMap, fromPixel, type MapScene, mapArea, toPixel } from "./map";
import { PlotFrame } from "./PlotFrame";
import { Painter } from "./paint";
import { cellAt, settingsOf } from "./raster";

interface Props {
  scene: MapScene;
  onView?: (view: Box | undefined) => void;
  onPick?: (at: Point) => void;
  /** With this, dragging draws a line, and pans only with Shift. */
  onLine?: (line: [Point, Point], begins: boolean) => void;
  /** Hears where one of the scene's handles or markers is dragged to. Markers count on from the handles. */
  onMove?: (index: number, to: Point) => void;
  /** Hears the end of a drag. */
  onRelease?: () => void;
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
  const { range } = scene.scale;
  const wet = layer.values[cell.index] ?? Number.NaN;
  const value = !Number.isNaN(ground)
    ? reading({ label: "dry land, bed", units: "m" }, ground, Math.abs(ground) / 1000)
    : Number.isNaN(wet)
      ? layer.sea
        ? "sea"
        : "no data"
      : reading(scene.scale, wet, length(range) / 5000);
  const place = scene.lonLat ? ` (${formatLonLat(lonLatAt(scene.lonLat, scene.domain, cell.centre))})` : "";
  const x = reading(scene.x, cell.centre[0], length(layer.x) / layer.nx / 100);
  const y = reading(scene.y, cell.centre[1], length(layer.y) / layer.ny / 100);
  return `${x}, ${y}${place}: ${value}`;
}

export function MapPlot({ scene, onView, onPick, onLine, onMove, onRelease, hint }: Props) {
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
  }, [layers[0], layers[1], scene.shoreline, scene.currents?.u, settings, size, ink]);

  const { view, domain } = scene;
  const area = mapArea(scene, size);
  const place = (pixel: Point) => fromPixel(area, view, pixel);
  /** The nearest point of the domain that is as round as a pixel allows. */
  const snap = (point: Point): Point => {
    const round = (value: number, axis: "x" | "y") => {
      return clamp(roundedTo(value, roundStep(view[axis], 300)), ...domain[axis]);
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
  const inView = (point: Point) => contains(view, point);
  const movable = onMove ? [...(scene.handles ?? []), ...(scene.markers ?? []).map(({ at }) => at)] : [];
  const handleAt = (pixel: Point) => withinReach(movable.map((at) => distance(toPixel(area, view, at), pixel)));
  const held = useRef<number | undefined>(undefined);

  useGestures(frame, {
    hover: (pixel) => {
      setPointer(pixel && place(pixel));
      setKeyboard(false);
    },
    click: (pixel) => inView(place(pixel)) && handleAt(pixel) === undefined && onPick?.(snap(place(pixel))),
    drag: (from, to, start, shift) => {
      if (from === start) held.current = handleAt(start);
      if (held.current !== undefined) onMove?.(held.current, snap(place(to)));
      else if (onLine && !shift) onLine([snap(place(start)), snap(place(to))], from === start);
      else pan(place(from)[0] - place(to)[0], place(from)[1] - place(to)[1]);
    },
    release: onRelease,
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
      grabs={onLine !== undefined || onMove !== undefined || view !== domain}
      overHandle={pointer && handleAt(toPixel(area, view, pointer)) !== undefined}
      print={{ draw: (context, sheet, colours) => drawMap(context, sheet, colours, scene, painters) }}
    >
      <canvas ref={canvas} />
      {cross && <span class="cross" style={{ left: `${cross[0]}px`, top: `${cross[1]}px` }} />}
    </PlotFrame>
  );
}
