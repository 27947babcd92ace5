import type { ComponentChildren, RefObject } from "preact";

interface Props {
  frame: RefObject<HTMLDivElement | null>;
  label: string;
  /** The values under the pointer; the hint shows in their absence. */
  readout?: string;
  hint?: string;
  announce?: boolean;
  /** Keeps touches from scrolling the page. */
  grabs?: boolean;
  children: ComponentChildren;
}

export function PlotFrame({ frame, label, readout, hint, announce, grabs, children }: Props) {
  return (
    <figure class="plot">
      <div
        ref={frame}
        class={grabs ? "plot-area grabs" : "plot-area"}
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
