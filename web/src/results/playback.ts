import { useEffect, useRef, useState } from "preact/hooks";
import { isActive } from "../api/jobs";
import { numbersIn, type Params, setParams } from "../app/router";
import { useLatest } from "../lib/hooks";
import { clamp } from "../lib/span";
import type { Run } from "./run";

export const RATES = [2, 5, 10, 15, 30, 60];
const REST_AT_END_MILLISECONDS = 700;

export interface Playback {
  frame: number;
  last: number;
  playing: boolean;
  /** Frames a second. */
  rate: number;
  play(): void;
  /** Stops at a frame. At the last one, it stays with the newest as more arrive. */
  seek(frame: number): void;
}

/** `shown` reads the frame on the screen. Playback waits for it, so it slows rather than skips. */
export function usePlayback(
  run: Run,
  params: Params,
  animated: boolean,
  shown: { readonly current: number | undefined },
): Playback {
  const last = run.results.times.length - 1;
  const [mayPlay, setMayPlay] = useState(() => !matchMedia("(prefers-reduced-motion: reduce)").matches);
  const playing = params.play === "1" && mayPlay && animated;
  const parked = numbersIn(params.frame, 1)?.[0];
  const [cursor, setCursor] = useState(parked ?? 0);
  const frame = clamp(Math.round(playing ? cursor : (parked ?? last)), 0, last);
  const rate = RATES.find((choice) => String(choice) === params.rate) ?? 15;
  const now = useLatest({ frame, last, growing: isActive(run.job) });
  const due = useRef(0);

  useEffect(() => {
    if (!playing) return;
    let request = requestAnimationFrame(function tick(time) {
      request = requestAnimationFrame(tick);
      const { frame, last, growing } = now.current;
      // A display's ticks jitter, so one that comes a little early counts.
      if (time < due.current - 4 || shown.current !== frame || (frame === last && growing)) return;
      const next = frame === last ? 0 : frame + 1;
      const interval = next === last && !growing ? REST_AT_END_MILLISECONDS : 1000 / rate;
      due.current = Math.max(due.current, time - 1000 / rate) + interval;
      setCursor(next);
    });
    return () => cancelAnimationFrame(request);
  }, [playing, rate]);

  return {
    frame,
    last,
    playing,
    rate,
    play() {
      setMayPlay(true);
      setCursor(frame === last ? 0 : frame);
      setParams({ play: "1", frame: undefined });
    },
    seek: (to) => setParams({ play: undefined, frame: to >= last ? undefined : String(Math.max(0, to)) }),
  };
}
