import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { useSize } from "../../lib/hooks";
import { clamp } from "../../lib/span";
import { prepare } from "../axes";
import { HOW_TO_ZOOM, useGestures } from "../gestures";
import { useInk } from "../ink";
import { PlotFrame } from "../PlotFrame";
import { Painter } from "../paint";
import { settingsOf } from "../raster";
import type { Camera } from "./camera";
import { drawSurface, type SurfaceScene } from "./scene";

interface Props {
  scene: SurfaceScene;
  onCamera: (camera: Camera | undefined) => void;
}

export function SurfacePlot({ scene, onCamera }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(frame);
  const ink = useInk();
  const painter = useMemo(() => new Painter(), []);

  useLayoutEffect(() => {
    if (!canvas.current || !size.width) return;
    drawSurface(prepare(canvas.current, size.width, size.height, ink.paper), size, ink, scene, painter, true);
  }, [scene.layer, scene.bed, settingsOf(scene), size, ink]);

  const [turn, tilt, zoom] = scene.camera;
  const orbit = (around: number, over: number) => onCamera([(turn + around) % 360, clamp(tilt + over, 8, 90), zoom]);
  useGestures(frame, {
    drag: (from, to) => orbit(0.4 * (to[0] - from[0]), 0.3 * (to[1] - from[1])),
    nudge: (right, up) => orbit(5 * right, -5 * up),
    zoom: (factor) => onCamera([turn, tilt, clamp(zoom / factor, 0.5, 6)]),
    reset: () => onCamera(undefined),
  });

  return (
    <PlotFrame
      frame={frame}
      label={`${scene.title}, ${scene.note}: shaded surface of ${scene.scale.label}`}
      hint={`Drag to turn. ${HOW_TO_ZOOM}`}
      print={{ draw: (context, sheet, colours) => drawSurface(context, sheet, colours, scene, painter, true) }}
    >
      <canvas ref={canvas} />
    </PlotFrame>
  );
}
