/** The downloads that any stage of plots offers. */
import { download, fileName } from "../lib/download";
import { withUnits } from "../lib/format";
import { pngOf } from "../lib/png";
import { toCsv } from "../lib/table";
import type { LineScene } from "../plot/lines";
import { hasOnlyLines, printPng, printSvg } from "../plot/print";
import { showDialog } from "../ui/dialog";
import type { MenuItem } from "../ui/Menu";
import { compose } from "./capture";

/** The last choice, since the figures of one paper share a size. */
let sheet: Record<string, string> = { width: "170", height: "110" };

function askForFigure(stage: HTMLElement, title: string): void {
  const run = async (entries: Record<string, string>) => {
    sheet = entries;
    const size = { width: Number(entries.width), height: Number(entries.height) };
    if (entries.format === "svg")
      download(new Blob([printSvg(stage, size)], { type: "image/svg+xml" }), fileName(title, "svg"));
    else download(await printPng(stage, size, Number(entries.format)), fileName(title, "png"));
  };
  const side = (name: string, label: string) => (
    <label class="stacked">
      {label} <input name={name} type="number" step="any" min={50} max={420} required defaultValue={sheet[name]} />
    </label>
  );
  const body = (
    <>
      <p class="muted">
        The figure is drawn again on white, with text of 9 points. A journal's column is about 85 mm wide, and its page
        170 mm.
      </p>
      {side("width", "Width (mm)")}
      {side("height", "Height (mm)")}
      <label class="stacked">
        Format
        <select name="format">
          {hasOnlyLines(stage) && <option value="svg">SVG</option>}
          <option value="300">PNG, 300 dpi</option>
          <option value="600">PNG, 600 dpi</option>
        </select>
      </label>
    </>
  );
  showDialog({ title: "Figure for a paper", body, action: { label: "Save", run } });
}

export function pictureDownloads(stage: () => HTMLElement, title: string): MenuItem[] {
  return [
    { label: "Figure for a paper…", run: () => askForFigure(stage(), title) },
    { label: "Picture (PNG)", run: async () => download(await pngOf(compose(stage())), fileName(title, "png")) },
  ];
}

export function downloadCurves({ x, curves }: LineScene, title: string): void {
  const names = curves.flatMap((curve) => [withUnits(x.label, x.units), curve.name]);
  const columns = curves.flatMap((curve) => [curve.x, curve.y]);
  download(new Blob([toCsv(names, columns)], { type: "text/csv" }), fileName(title, "csv"));
}
