import type { RefObject } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { useLatest } from "../lib/hooks";
import { distance, type Point } from "../lib/span";

/** What a figure does about the pointer and the keyboard. Points are in the element's pixels. */
export interface Gestures {
  hover?: (at: Point | undefined) => void;
  click?: (at: Point) => void;
  /** In the first call of a drag, `from` is `start` itself. */
  drag?: (from: Point, to: Point, start: Point, shift: boolean) => void;
  /** The end of a drag. */
  release?: () => void;
  /** A factor below 1 moves closer. */
  zoom?: (factor: number, at: Point) => void;
  /** An arrow key: x to the right, y upward. */
  nudge?: (x: number, y: number) => void;
  reset?: () => void;
}

export const HOW_TO_ZOOM = matchMedia("(pointer: coarse)").matches
  ? "Pinch to zoom."
  : "Click, then scroll to zoom. Double-click to reset.";

const ARROWS: Record<string, Point> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS: Record<string, number> = { "+": 0.7, "=": 0.7, "-": 1 / 0.7 };

/** Pixels within which the pointer takes hold of a handle. */
const REACH = 12;

/** The index of the nearest of these distances, if it is within reach. */
export function withinReach(distances: readonly number[]): number | undefined {
  const nearest = Math.min(REACH, ...distances);
  return distances.includes(nearest) ? distances.indexOf(nearest) : undefined;
}

export function useGestures(element: RefObject<HTMLElement | null>, gestures: Gestures): void {
  const latest = useLatest(gestures);
  useLayoutEffect(() => {
    const node = element.current;
    if (!node) return;
    const removal = new AbortController();
    const on = <K extends keyof HTMLElementEventMap>(type: K, listener: (event: HTMLElementEventMap[K]) => void) =>
      node.addEventListener(type, listener, { signal: removal.signal, passive: false });
    const locate = (event: MouseEvent): Point => {
      const { left, top } = node.getBoundingClientRect();
      return [event.clientX - left, event.clientY - top];
    };
    const pointers = new Map<number, Point>();
    let start: Point = [0, 0];
    let dragged = false;

    on("pointerdown", (event) => {
      if (event.button !== 0) return;
      node.setPointerCapture(event.pointerId);
      start = locate(event);
      pointers.set(event.pointerId, start);
      dragged = pointers.size > 1;
      latest.current.hover?.(start);
    });
    on("pointermove", (event) => {
      const [from, to] = [pointers.get(event.pointerId), locate(event)];
      latest.current.hover?.(to);
      if (!from || (!dragged && distance(start, to) < 4)) return;
      dragged = true;
      pointers.set(event.pointerId, to);
      const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
      if (other) latest.current.zoom?.(distance(from, other) / Math.max(1, distance(to, other)), other);
      else latest.current.drag?.(from, to, start, event.shiftKey);
    });
    on("pointerup", (event) => {
      if (!pointers.delete(event.pointerId)) return;
      if (dragged) latest.current.release?.();
      else latest.current.click?.(locate(event));
    });
    on("pointercancel", (event) => pointers.delete(event.pointerId));
    on("pointerleave", (event) => event.pointerType === "mouse" && latest.current.hover?.(undefined));
    on("dblclick", () => latest.current.reset?.());
    on("wheel", (event) => {
      // Until the figure is chosen, the wheel belongs to the page. A trackpad's pinch comes with ctrlKey.
      if (!latest.current.zoom || !(event.ctrlKey || document.activeElement === node)) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      latest.current.zoom(Math.exp(Math.max(-0.5, Math.min(0.5, pixels / 400))), locate(event));
    });
    on("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const [arrow, factor] = [ARROWS[event.key], ZOOM_KEYS[event.key]];
      if (arrow) latest.current.nudge?.(...arrow);
      else if (factor) latest.current.zoom?.(factor, [node.clientWidth / 2, node.clientHeight / 2]);
      else if (event.key === "0") latest.current.reset?.();
      else return;
      event.preventDefault();
    });
    return () => removal.abort();
  }, [element, latest]);
}
