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

export function useInk(): Ink {
  const dark = useStore(darkTheme);
  return useMemo(() => {
    const style = getComputedStyle(document.documentElement);
    const read = (name: string) => style.getPropertyValue(name).trim();
    return {
      paper: read("--card"),
      text: read("--text"),
      muted: read("--muted"),
      grid: read("--line"),
      land: read("--land"),
      series: Array.from({ length: 8 }, (_, i) => read(`--series-${i + 1}`)),
    };
  }, [dark]);
}
