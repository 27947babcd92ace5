import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import { useLatest, useSize } from "../lib/hooks";
import {
  along,
  clamp,
  fractionOf,
  length,
  type Point,
  roundedTo,
  roundStep,
  type Span,
  scaled,
  within,
} from "../lib/span";
import { longestTick } from "./axes";
import { useGestures, withinReach } from "./gestures";
import { useInk } from "./ink";
import { alignedData, heightRange, type LineScene, lineOptions, valuesWidth, wholeRange } from "./lines";
import { reading } from "./MapPlot";
import { PlotFrame } from "./PlotFrame";
import { interpolate } from "./raster";
import { linesAsSvg } from "./svg";

interface Props {
  scene: LineScene;
  /** The range zoomed in on. Without `onZoom` the plot keeps it itself. */
  zoom?: Span;
  onZoom?: (zoom: Span | undefined) => void;
  onPick?: (x: number) => void;
  /** Places along x that can be dragged, and what hears of that. */
  handles?: number[];
  onMove?: (index: number, to: number) => void;
  hint?: string;
}

function describe(scene: LineScene, view: Span, x: number): string {
  const resolution = length(heightRange(scene)) / 5000;
  const values = scene.curves.flatMap((curve) => {
    const y = interpolate(curve.x, curve.y, x);
    return Number.isNaN(y) ? [] : reading({ label: curve.name, units: scene.y.units }, y, resolution);
  });
  return `${reading(scene.x, x, length(view) / 1000)}: ${values.join(", ") || "no value"}`;
}

export function LinePlot({ scene, zoom, onZoom, onPick, handles = [], onMove, hint }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const size = useSize(frame);
  const ink = useInk();
  const [ownZoom, setOwnZoom] = useState<Span>();
  const [pointer, setPointer] = useState<number>();
  const [keyboard, setKeyboard] = useState(false);
  const whole = wholeRange(scene);
  const view = (onZoom ? zoom : ownZoom) ?? whole;
  const current = useLatest({ scene, view });
  const data = useMemo(() => alignedData(scene.curves), [scene.curves]);
  const layout = JSON.stringify([
    scene.x,
    scene.y,
    valuesWidth(scene),
    longestTick(whole),
    scene.curves.map(({ name, style, colour }) => [name, style, colour]),
  ]);

  useLayoutEffect(() => {
    if (!holder.current || !size.width) return;
    const created = new uPlot(
      lineOptions(size, ink, () => current.current),
      data,
      holder.current,
    );
    plot.current = created;
    return () => {
      created.destroy();
      plot.current = undefined;
    };
  }, [layout, size, ink]);
  useLayoutEffect(() => plot.current?.setData(data), [data, scene, view[0], view[1]]);

  const across = (): Span => {
    const { left = 0, width = 1 } = plot.current?.bbox ?? {};
    return [left / uPlot.pxRatio, (left + width) / uPlot.pxRatio];
  };
  const place = ([x]: Point) => along(view, fractionOf(across(), x));
  const inView = (x: number) => x >= view[0] && x <= view[1];
  const show = (span: Span) => {
    const next = within(span, whole);
    if (length(next) > length(whole) * 1e-7) (onZoom ?? setOwnZoom)(next === whole ? undefined : next);
  };
  const pan = (dx: number) => show([view[0] + dx, view[1] + dx]);

  const snap = (pixel: Point) => clamp(roundedTo(place(pixel), roundStep(view, 300)), ...whole);
  const handleAt = (x: number) =>
    withinReach(handles.map((at) => (Math.abs(at - x) / length(view)) * length(across())));
  const held = useRef<number | undefined>(undefined);

  useGestures(frame, {
    hover: (pixel) => {
      setPointer(pixel && place(pixel));
      setKeyboard(false);
    },
    click: (pixel) => inView(place(pixel)) && handleAt(place(pixel)) === undefined && onPick?.(snap(pixel)),
    drag: (from, to, start) => {
      if (from === start) held.current = handleAt(place(start));
      if (held.current === undefined) pan(place(from) - place(to));
      else onMove?.(held.current, snap(to));
    },
    zoom: (factor, pixel) => show(scaled(view, factor, keyboard && pointer !== undefined ? pointer : place(pixel))),
    nudge: (right) => {
      const dx = (right * length(view)) / 80;
      const next = clamp((pointer ?? along(view, 0.5)) + dx, ...whole);
      if (!inView(next)) pan(dx);
      setPointer(next);
      setKeyboard(true);
    },
    reset: () => show(whole),
  });

  const shown = pointer !== undefined && inView(pointer) ? pointer : undefined;
  const { top = 0, height = 0 } = plot.current?.bbox ?? {};
  return (
    <PlotFrame
      frame={frame}
      label={`${scene.title}, ${scene.note}: ${scene.y.label} against ${scene.x.label}`}
      readout={shown === undefined ? undefined : describe(scene, view, shown)}
      hint={hint}
      announce={keyboard}
      overHandle={shown !== undefined && handleAt(shown) !== undefined}
      print={{ svg: (sheet, colours) => linesAsSvg(scene, view, sheet, colours) }}
    >
      <div ref={holder} />
      {shown !== undefined && (
        <span
          class="rule"
          style={{
            left: `${along(across(), fractionOf(view, shown))}px`,
            top: `${top / uPlot.pxRatio}px`,
            height: `${height / uPlot.pxRatio}px`,
          }}
        />
      )}
    </PlotFrame>
  );
}
