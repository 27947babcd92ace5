/** What the viewer and its figures agree on. All of a figure's settings are in the address, so a link restores it. */
import { useLayoutEffect } from "preact/hooks";
import { numbersIn, numbersParam, type Params, setParams } from "../app/router";
import type { Box, Span } from "../lib/span";
import { HOW_TO_ZOOM } from "../plot/gestures";
import type { LineScene } from "../plot/lines";
import type { Runs } from "./run";

export const ZOOM_HINT = `Drag to pan. ${HOW_TO_ZOOM}`;

export interface Shown {
  frame?: number;
  lines?: LineScene;
}

export interface FigureProps {
  runs: Runs;
  params: Params;
  title: string;
  /** Of the first run. */
  frame: number;
  playing: boolean;
  /** Hears what is on the screen, to pace playback and for downloads. */
  onShown: (shown: Shown) => void;
}

export function useShown({ onShown }: FigureProps, frame: number | undefined, lines?: LineScene): void {
  useLayoutEffect(() => onShown({ frame, lines }), [frame, lines]);
}

/** The curves of several plots as one scene, for their download. */
export function allCurves(scenes: readonly LineScene[]): LineScene | undefined {
  return scenes[0] && { ...scenes[0], curves: scenes.flatMap((scene) => scene.curves) };
}

export function spanParam(params: Params, name: string): Span | undefined {
  const [low = 0, high = 0] = numbersIn(params[name], 2) ?? [];
  return low < high ? [low, high] : undefined;
}

export function boxParam(params: Params, name: string): Box | undefined {
  const [left = 0, right = 0, bottom = 0, top = 0] = numbersIn(params[name], 4) ?? [];
  return left < right && bottom < top ? { x: [left, right], y: [bottom, top] } : undefined;
}

export function setNumbers(name: string, numbers: readonly number[] | undefined): void {
  setParams({ [name]: numbersParam(numbers) });
}

export function flagParam(params: Params, name: string, byDefault: boolean): boolean {
  return params[name] === undefined ? byDefault : params[name] === "1";
}

export function setFlag(name: string): (on: boolean) => void {
  return (on) => setParams({ [name]: on ? "1" : "0" });
}
