import { useMemo } from "preact/hooks";
import { darkTheme } from "../app/theme";
import { useStore } from "../lib/store";

export const FONT = '12px "Inter", system-ui, sans-serif';
export const TITLE_FONT = '600 13px "Inter", system-ui, sans-serif';

/** The style sheet's colours, for canvases. */
export interface Ink {
  paper: string;
  text: string;
  muted: string;
  grid: string;
  land: string;
  series: string[];
}

function inkOf(element: Element): Ink {
  const style = getComputedStyle(element);
  const read = (name: string) => style.getPropertyValue(name).trim();
  return {
    paper: read("--card"),
    text: read("--text"),
    muted: read("--muted"),
    grid: read("--line"),
    land: read("--land"),
    series: Array.from({ length: 8 }, (_, i) => read(`--series-${i + 1}`)),
  };
}

export function useInk(): Ink {
  const dark = useStore(darkTheme);
  return useMemo(() => inkOf(document.documentElement), [dark]);
}

/** Dark on white, whatever the page's theme. */
export function paperInk(): Ink {
  const sheet = document.body.appendChild(Object.assign(document.createElement("div"), { className: "paper" }));
  const ink = inkOf(sheet);
  sheet.remove();
  return { ...ink, muted: ink.text };
}
