import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import type { ResolvedJob } from "../../web/src/api/types";
import { type Json, numberAt } from "../../web/src/lib/json";
import { axis, SOLITON, TILTED, tilt } from "./support/jobs";
import { lab } from "./support/lab";
import { assertNear } from "./support/near";
import { curvesOf, Plot } from "./support/plots";
import { eventually, type Visit } from "./support/visit";

async function enter(visit: Visit, job: object | string): Promise<void> {
  await visit.button("JSON").click();
  await visit.labelled("The job as JSON").fill(typeof job === "string" ? job : JSON.stringify(job, null, 2));
}

async function jobText(visit: Visit): Promise<Record<string, unknown>> {
  await visit.button("JSON").click();
  const job = JSON.parse(await visit.labelled("The job as JSON").inputValue());
  await visit.button("Form").click();
  return job;
}

lab("setting up a job", (test) => {
  test("keeps the form and the JSON in step, with units and defaults from the schema", async ({ visit }) => {
    await visit.go("new");
    await enter(visit, SOLITON);
    await visit.button("Form").click();
    assert.equal(await visit.labelled("End time (s)").inputValue(), "20");
    assert.equal(await visit.labelled("Relaxation λ (m²/s²)").getAttribute("placeholder"), "auto");
    await visit.labelled("End time (s)").clear();
    await visit.labelled("End time (s)").pressSequentially("1.05e1");
    await visit.labelled("Different at each end").check();
    await visit.labelled("Low end").selectOption("Regular waves");
    await visit.labelled("Wave height (m)").fill("0.02");
    await visit.labelled("Period (s)").fill("3");
    await visit.labelled("High end").selectOption("Open");
    await visit.button("Remove solitary wave 1").click();
    const boundaries = { x: [{ type: "waves", kind: "regular", height: 0.02, period: 3 }, "open"] };
    const expected = { ...SOLITON, boundaries, initial: { surface: 1 }, time: { end: 10.5 } };
    assert.deepEqual(await jobText(visit), expected);

    await visit.page.reload();
    assert.deepEqual(await jobText(visit), expected);
    await visit.labelled("Medium").selectOption("ikw");
    const { model, initial } = await jobText(visit);
    assert.deepEqual([model, initial], [{ type: "ikw", bubble_radius: 0.001, void_fraction: 0.01 }, {}]);
  });

  test("shows each fault of a bad job at its field or line", async ({ visit }) => {
    await visit.go("new");
    await enter(visit, '{\n  "name": "x",\n  "time": {"end": 1,}\n}');
    await visit.button(/^Line 3 .*comma/).waitFor();
    await enter(visit, { ...SOLITON, grid: { x: axis(0, 100, 2) }, tiem: 1 });
    await visit.button(/^Line 10 /).waitFor();
    await visit.button("Form").click();
    await visit.page.locator(".stray", { hasText: /tiem.*time/ }).waitFor();
    await visit.button(/^\/grid\/x\/cells/).click();
    const cells = visit.page.locator(":focus");
    assert.deepEqual([await cells.inputValue(), await cells.getAttribute("aria-invalid")], ["2", "true"]);
    await visit.page.locator(".field:has(:focus) .fault", { hasText: "8" }).waitFor();
    assert.ok(await visit.button("Run").isDisabled());
    await visit.assertAccessible();

    await cells.fill("200");
    await visit.button("Remove tiem").click();
    await visit.button("Run").click();
    await visit.see("Succeeded");
  });

  test("draws the initial state, places gauges by clicking, and copies a curl command that works", async ({
    user,
    visit,
  }) => {
    const name = `it's "$HOME" \`id\``;
    await visit.go("new");
    await enter(visit, { ...TILTED, name, output: {} });
    await visit.page.getByRole("application", { name: "colour map" }).waitFor();
    const { x = 0, y = 0, surface } = (await new Plot(visit).probe(0.4, 0.4)).values;
    assertNear(surface, tilt(x, y), 1e-3);
    assert.match(
      await visit.page.locator(".estimate").innerText(),
      /Time\s.* s\s+Memory\s+[\d.]+ .?B\s+Disk\s+[\d.]+ .?B/,
    );
    await visit.page.mouse.down();
    await visit.page.mouse.up();

    await visit.button("Copy as curl").click();
    await visit.see("copied");
    const env = { ...process.env, UNDULAR_TOKEN: user.token, no_proxy: "127.0.0.1" };
    const job = JSON.parse(
      execFileSync("sh", ["-c", await visit.clipboard()], { env, encoding: "utf8", stdio: "pipe" }),
    );
    assert.equal(job.name, name);
    const [gauge] = (await user.call<ResolvedJob>("GET", `jobs/${job.id}/job.json`)).output.gauges ?? [];
    assertNear(gauge?.x, x, 0.5);
    assertNear(gauge?.y, y, 0.75);
  });

  test("clones a job into a sweep, and compares its jobs", async ({ user, visit }) => {
    await visit.go(`jobs/${await user.run(SOLITON)}`);
    await visit.link("Clone").click();
    assert.deepEqual(await jobText(visit), SOLITON);
    await visit.button("Vary a key").click();
    await visit.labelled("Values of /model/lambda").fill("75, 300, 1200");
    await visit.button("Run 3 jobs").click();
    await visit.see("3 succeeded");
    await eventually(async () => {
      await visit.labelled("Plot").selectOption("lambda");
      assert.deepEqual((await curvesOf(visit)).lambda, { x: [75, 300, 1200], y: [75, 300, 1200] });
    });
    await visit.go("jobs");
    await visit.see("3 jobs over /model/lambda");
    assert.equal(await visit.page.locator(".row").count(), 2, "the first job, and the sweep");
    await visit.page.locator(".row", { hasText: "3 jobs" }).getByRole("link").click();
    await visit.link(/1200/).waitFor();
    await visit.labelled("Select all").check();
    await visit.button("Compare 3").click();
    await eventually(async () => assert.match((await new Plot(visit).probe(0.5, 0.5)).text, /75.*300.*1200.*exact/));
  });

  test("keeps a draft when an example is opened over it", async ({ visit }) => {
    await visit.go("new");
    await visit.labelled("Name").fill("Half done");
    await visit.link("Examples").click();
    await visit.link("Edit Waves over a bar").click();
    await visit.button("Go back to the draft Half done").waitFor();
    await visit.page.reload();
    await visit.labelled("Name").first().fill("My bar");
    await visit.button("Go back to the draft Half done").click();
    assert.equal((await jobText(visit)).name, "Half done");
    await visit.button("Go back to the draft My bar").waitFor();
  });

  test("places and drags a sponge, a fault and a gauge", async ({ visit }) => {
    await visit.go("new");
    await enter(visit, { ...TILTED, initial: { surface: 2 } });
    await visit.page.getByRole("application", { name: "colour map" }).waitFor();
    const plot = new Plot(visit);
    await visit.button("Sponge").click();
    await plot.clickAt({ x: -5, y: 8 });
    await plot.dragBetween({ x: -5, y: 15 }, { x: -2, y: 15 });
    await visit.button("Fault").click();
    await plot.dragBetween({ x: 8, y: 10 }, { x: 8, y: 20 });
    await plot.dragBetween({ x: 20, y: 10 }, { x: 25, y: 22 });
    const job = (await jobText(visit)) as Json;
    const expected = {
      "/boundaries/x/0/width": [8, 1],
      "/model/bed_motion/faults/0/y": [15, 1],
      "/model/bed_motion/faults/0/length": [10, 1],
      "/model/bed_motion/faults/0/strike": [0, 0],
      "/output/gauges/0/x": [25, 1],
      "/output/gauges/0/y": [22, 1],
    } as const;
    for (const [pointer, [value, tolerance]] of Object.entries(expected))
      assertNear(numberAt(job, pointer), value, tolerance);
    await visit.settle();
    assert.ok(await visit.button("Run").isEnabled());
    await visit.assertAccessible();
  });

  test("starts a bed from still water, and draws the holes in its file", async ({ visit }) => {
    const row = (j: number) =>
      Array.from({ length: 40 }, (_, i) => (i >= 20 && i < 30 && j >= 5 && j < 15 ? -9999 : -0.4 - i / 100)).join(" ");
    const header = "ncols 40\nnrows 30\nxllcorner 500\nyllcorner 700\ncellsize 1\nnodata_value -9999\n";
    await visit.go("new");
    await visit.button("File for Bed elevation").click();
    await visit.upload(
      visit.button("Upload"),
      "basin.asc",
      header + Array.from({ length: 30 }, (_, j) => row(j)).join("\n"),
    );
    await visit.page.getByRole("application", { name: "no data in 100 cells" }).waitFor();
    const plot = new Plot(visit);
    assert.match((await plot.probeAt({ x: 525, y: 720 })).text, /no data/);
    assertNear((await plot.probeAt({ x: 510.5, y: 710 })).values.bed, -0.5, 0.011);
    const { name, initial, grid } = await jobText(visit);
    assert.deepEqual(
      [name, initial, grid],
      ["basin", { surface: 0 }, { x: axis(500, 540, 40), y: axis(700, 730, 30) }],
    );
  });

  test("uploads a bed, shows it before the run, and shows land in the results", async ({ visit }) => {
    // An ESRI grid lists its northern row first. This bed comes out of the water at the north-east.
    const bedAt = (x: number, y: number) => -1.5 + 0.05 * x + 0.02 * y;
    const rows = Array.from({ length: 31 }, (_, j) =>
      Array.from({ length: 41 }, (_, i) => bedAt(i, 30 - j).toFixed(3)).join(" "),
    );
    const header = "ncols 41\nnrows 31\nxllcenter 0\nyllcenter 0\ncellsize 1\nnodata_value -9999\n";
    await visit.go("new");
    await enter(visit, { ...TILTED, initial: { surface: 0 } });
    await visit.button("Form").click();
    await visit.button("File for Bed elevation").click();
    await visit.upload(visit.button("Upload"), "bay.asc", `${header}${rows.join("\r\n")}\r\n`);
    await visit.button("Fit the grid to this file").click();
    assert.deepEqual((await jobText(visit)).grid, { x: axis(-0.5, 40.5, 41), y: axis(-0.5, 30.5, 31) });
    await visit.settle();
    await visit.page.getByRole("application", { name: "colour map of bed" }).waitFor();

    const plot = new Plot(visit);
    const showsTheBed = async (wet: string) => {
      const [sea, land] = [await plot.probe(0.3, 0.6), await plot.probe(0.72, 0.25)];
      assertNear(sea.values[wet], wet === "bed" ? bedAt(sea.values.x ?? 0, sea.values.y ?? 0) : 0, 2e-3);
      assert.match(land.text, /dry land/);
      assertNear(land.values.bed, bedAt(land.values.x ?? 0, land.values.y ?? 0), 2e-3);
      const blueness = ({ colour: [red = 0, , blue = 0] }: typeof sea) => blue - red;
      assert.ok(blueness(sea) > 0 && blueness(land) < 0, `${sea.colour} should be blue, and ${land.colour} not`);
    };
    await showsTheBed("bed");
    await visit.button("Run").click();
    await visit.see("Succeeded");
    await showsTheBed("surface");
  });
});
