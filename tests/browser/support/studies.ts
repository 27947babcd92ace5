/** The manual's two tutorials, carried out action by action on the files that their own commands make. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Plot } from "./plots";
import type { Visit } from "./visit";

const MOST_ACTIONS = 15;

type Upload = (button: string, name: string) => Promise<void>;

/** Each action is one click, drag, entry or upload. The last is Save, whose file is returned. */
async function follow(
  visit: Visit,
  page: string,
  actionsWith: (upload: Upload) => (() => Promise<unknown>)[],
): Promise<Buffer> {
  const text = readFileSync(page, "utf8");
  const folder = mkdtempSync(join(tmpdir(), "undular-tutorial-"));
  execFileSync("sh", ["-ec", text.match(/```sh\n([^`]*)```/)?.[1] ?? "false"], { cwd: folder });
  const files = new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
  rmSync(folder, { recursive: true });

  const actions = actionsWith((button, name) => visit.upload(visit.button(button), name, files.get(name) ?? ""));
  assert.equal(actions.length, text.match(/^\d+\. /gm)?.length, "the tutorial has a step for each action");
  assert.ok(actions.length <= MOST_ACTIONS);
  // Playback would take the processor from the run.
  await visit.page.emulateMedia({ reducedMotion: "reduce" });
  let saved: unknown;
  for (const action of actions) {
    await visit.settle();
    saved = await action();
  }
  assert.ok(Buffer.isBuffer(saved));
  return saved;
}

const saveFigure = (visit: Visit) => [
  () => visit.button("Download").click(),
  () => visit.button("Figure for a paper…").click(),
  () => visit.saved(() => visit.confirm("Save")),
];

async function run(visit: Visit): Promise<void> {
  await visit.button("Run").click();
  await visit.page.locator(".badge.succeeded, .badge.failed").waitFor();
}

export function flumeStudy(visit: Visit): Promise<Buffer> {
  const plot = new Plot(visit);
  return follow(visit, "docs/tutorial-flume.md", (upload) => [
    () => upload("Start from a bed", "flume.csv"),
    () => visit.button("Regular waves").click(),
    () => plot.clickAt({ x: 1 }),
    () => visit.labelled("Wave height (m)").fill("0.01"),
    () => visit.labelled("Period (s)").fill("2"),
    ...[4, 12, 20].map((x) => () => plot.clickAt({ x })),
    () => visit.button("Use all").click(),
    () => run(visit),
    () => visit.button("Gauges").click(),
    async () => {
      await upload("Upload", "measured.csv");
      await visit.see(/All gauges: misfit/);
    },
    ...saveFigure(visit),
  ]);
}

/** The south-west corner of the bay's survey in UTM zone 31 north, to the nearest metre. */
export const BAY = { x: 437297, y: 4582322 };
export const inBay = (x: number, y: number) => ({ x: BAY.x + x, y: BAY.y + y });

export function coastStudy(visit: Visit): Promise<Buffer> {
  const plot = new Plot(visit);
  return follow(visit, "docs/tutorial-coast.md", (upload) => [
    () => upload("Start from a bed", "bay.csv"),
    () => visit.button("Random sea").click(),
    () => plot.clickAt(inBay(15, 60)),
    () => visit.labelled("Significant height (m)").fill("1.4"),
    () => visit.labelled("Peak period (s)").fill("10"),
    () => plot.dragBetween(inBay(45, 100), inBay(80, 121)),
    () => visit.button("Wall").click(),
    () => plot.dragBetween(inBay(110, 65), inBay(110, 135)),
    () => visit.button("Use all").click(),
    () => visit.labelled("End time (s)").fill("630"),
    () => run(visit),
    () => visit.labelled("Field").selectOption("wave height Hm0"),
    ...saveFigure(visit),
  ]);
}
