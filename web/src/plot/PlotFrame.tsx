import type { ComponentChildren, RefObject } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { type Printable, printables } from "./print";

interface Props {
  frame: RefObject<HTMLDivElement | null>;
  label: string;
  /** The values under the pointer; the hint shows in their absence. */
  readout?: string;
  hint?: string;
  announce?: boolean;
  /** Keeps touches from scrolling the page. */
  grabs?: boolean;
  overHandle?: boolean;
  print: Printable;
  children: ComponentChildren;
}

export function PlotFrame({ frame, label, readout, hint, announce, grabs, overHandle, print, children }: Props) {
  useLayoutEffect(() => {
    if (frame.current) printables.set(frame.current, print);
  });
  return (
    <figure class="plot">
      <div
        ref={frame}
        class={`plot-area${grabs ? " grabs" : ""}${overHandle ? " over-handle" : ""}`}
        role="application"
        aria-label={label}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the figure takes arrow keys, as its role says
        tabIndex={0}
      >
        {children}
      </div>
      <figcaption class={readout ? "readout" : "readout muted"} aria-live={announce ? "polite" : "off"}>
        {readout || hint}
      </figcaption>
    </figure>
  );
}
