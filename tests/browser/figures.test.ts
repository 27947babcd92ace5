import assert from "node:assert/strict";
import { interpolateViridis } from "d3-scale-chromatic";
import { parseCsv } from "../../web/src/lib/table";
import { axis, SOLITON, solitonSurface, TILTED, tilt } from "./support/jobs";
import { lab } from "./support/lab";
import { assertNear } from "./support/near";
import { curvesOf, largestError, Plot } from "./support/plots";
import { eventually } from "./support/visit";

lab("looking at results", (test) => {
  test("draws the right colour and value at each place of a map", async ({ user, visit }) => {
    const id = await user.run(TILTED);
    await visit.go(`jobs/${id}?frame=0&colours=viridis&range=1.8,2.9&shading=0`);
    const plot = new Plot(visit);
    const [low, high] = [await plot.probe(0.3, 0.75), await plot.probe(0.65, 0.2)];
    assert.ok(
      (high.values.x ?? 0) > (low.values.x ?? 0) && (high.values.y ?? 0) > (low.values.y ?? 0),
      "x runs right and y up",
    );
    for (const {
      values: { x = 0, y = 0, surface },
      colour,
    } of [low, high]) {
      assertNear(surface, tilt(x, y), 2e-4);
      const expected = interpolateViridis((tilt(x, y) - 1.8) / 1.1).match(/\w\w/g) ?? [];
      for (const [i, byte] of expected.entries()) assertNear(colour[i], Number.parseInt(byte, 16), 4);
    }

    await visit.button("Schlieren").click();
    await eventually(async () =>
      assertNear(Object.values((await plot.probe(0.4, 0.4)).values)[2], Math.log(1 + 2 * Math.hypot(0.02, 0.01)), 1e-4),
    );
  });

  test("draws a section along a dragged line", async ({ user, visit }) => {
    await visit.go(`jobs/${await user.run(TILTED)}?frame=0&view=section`);
    await new Plot(visit).drag([0.3, 0.55], [0.7, 0.35]);
    const ends = await Promise.all(
      ["x of A", "y of A", "x of B", "y of B"].map(async (label) => Number(await visit.labelled(label).inputValue())),
    );
    const [x0 = 0, y0 = 0, x1 = 0, y1 = 0] = ends;
    assert.ok(x1 > x0 + 10 && y1 > y0 + 5, `${ends}`);
    const slope = (tilt(x1, y1) - tilt(x0, y0)) / Math.hypot(x1 - x0, y1 - y0);
    assert.ok(largestError((await curvesOf(visit)).surface, (distance) => tilt(x0, y0) + slope * distance) < 1e-5);
  });

  test("slices a 3-D run across each axis", async ({ user, visit }) => {
    const id = await user.run({
      model: { type: "ikw", bubble_radius: 0.001, void_fraction: 0.01 },
      grid: { x: axis(0, 0.1, 10), y: axis(0, 0.12, 12), z: axis(0, 0.08, 8) },
      initial: { pressure: "1e5 + 1e4 * x + 3e4 * y + 7e4 * z" },
      time: { end: 1e-6 },
      output: { frames: 1 },
    });
    for (const across of ["x", "y", "z"]) {
      await visit.go(`jobs/${id}?frame=0&slice=${across}`);
      await visit.labelled("Position of the slice").fill("2");
      const { x = 0.025, y = 0.025, z = 0.025, pressure } = (await new Plot(visit).probe(0.4, 0.3)).values;
      assertNear(pressure, 1e5 + 1e4 * x + 3e4 * y + 7e4 * z, 1);
    }
  });

  test("fetches a large frame thinned, and every cell of it on zooming in", async ({ user, visit }) => {
    const grid = { x: axis(0, 2400, 2400), y: axis(0, 400, 8) };
    const id = await user.run({
      ...TILTED,
      grid,
      initial: { surface: "2 + 0.1 * sin(x)" },
      time: { end: 0.01 },
      output: { frames: 1 },
    });
    await visit.go(`jobs/${id}?frame=0`);
    const plot = new Plot(visit);
    await plot.probe(0.5, 0.5);
    await plot.area.click();
    await plot.point(0.5, 0.5);
    for (let notch = 0; notch < 8; notch++) await visit.page.mouse.wheel(0, -200);
    await eventually(async () => {
      const centres = new Set<number>();
      for (let i = 0; i < 6; i++) {
        const { x = 0, surface } = (await plot.probe(0.5 + 0.01 * i, 0.5)).values;
        assertNear(surface, 2 + 0.1 * Math.sin(x), 1e-4);
        centres.add(Math.floor(x) % 3);
      }
      assert.equal(centres.size, 3);
    });
  });

  test("shades a surface alike with and without WebGL", async ({ user, visit, open }) => {
    const route = `jobs/${await user.run(TILTED)}?frame=0&view=surface`;
    const plain = await open();
    await plain.page.addInitScript(() => {
      const original = HTMLCanvasElement.prototype.getContext;
      Object.assign(HTMLCanvasElement.prototype, {
        getContext(this: HTMLCanvasElement, kind: string) {
          return kind === "webgl2" ? null : original.call(this, kind);
        },
      });
    });
    const loaded = () =>
      visit.page.evaluate(() =>
        performance.getEntriesByType("resource").some(({ name }) => name.includes("SurfacePlot")),
      );
    assert.equal(await loaded(), false, "the 3-D view is fetched on demand");
    await plain.logIn(user);
    await Promise.all([visit.go(route), plain.go(route)]);
    const difference = (a: number[], b: number[]) =>
      a.reduce((sum, byte, i) => sum + Math.abs(byte - (b[i] ?? 0)), 0) / a.length;
    const [drawn, fallback] = [await new Plot(visit).pixels(), await new Plot(plain).pixels()];
    assert.ok(drawn.filter((byte) => byte < 240).length > 0.15 * drawn.length, "the surface fills part of the figure");
    assert.ok(difference(drawn, fallback) < 2);
    assert.ok(await loaded());
    await new Plot(visit).drag([0.3, 0.5], [0.6, 0.5]);
    assert.ok(difference(drawn, await new Plot(visit).pixels()) > 10, "dragging turns it");
  });

  test("plots a soliton with its exact solution, snapshots, space-time diagram and drift", async ({ user, visit }) => {
    await visit.go(`jobs/${await user.run(SOLITON)}`);
    const curves = await curvesOf(visit);
    assert.ok(largestError(curves["exact solitary wave"], (x) => solitonSurface(x, 20)) < 1e-7);
    assert.ok(largestError(curves.surface, (x) => solitonSurface(x, 20)) < 2e-3);

    const scale = () => Promise.all([visit.labelled("Scale").inputValue(), visit.labelled("to").inputValue()]);
    const before = await scale();
    await visit.button(/^Snapshot/).click();
    await visit.labelled("Frame").fill("3");
    const snapshots = await curvesOf(visit);
    for (const time of [6, 20])
      assert.ok(largestError(snapshots[`t = ${time} s`], (x) => solitonSurface(x, time)) < 2e-3);
    assert.deepEqual(await scale(), before);

    await visit.button("Space-time").click();
    const { x = 0, t = 0, surface } = (await new Plot(visit).probe(0.68, 0.48)).values;
    assert.ok(solitonSurface(x, t) > 1.05, "the probe is on the wave");
    assertNear(surface, solitonSurface(x, t), 2e-3);
    await visit.button("Drift").click();
    assert.ok(largestError((await curvesOf(visit))["mass drift"], () => 0) < 1e-12);
  });

  test("draws the theory of a dam break", async ({ user, visit }) => {
    const initial = { surface: "x <= 0 ? 1.8 : 1" };
    await visit.go(
      `jobs/${await user.run({ model: { type: "sgn" }, grid: { x: axis(-50, 50, 200) }, initial, time: { end: 1 } })}`,
    );
    const curves = await curvesOf(visit);
    assertNear(curves["plateau, theory"]?.y[0], 1.3708, 1e-4);
    assertNear(curves["leading wave, theory"]?.y[0], 1.7467, 1e-4);
  });

  test("compares the axis and the diagonal of a 2-D run with a radial one", async ({ user, visit }) => {
    const hump = {
      model: { type: "sgn", lambda: 100 },
      initial: { surface: "1 + 0.2 * exp(-(r / 4)^2)" },
      time: { end: 2 },
      output: { frames: 2 },
    };
    const plane = await user.run({ ...hump, name: "Plane", grid: { x: axis(-20, 20, 80), y: axis(-20, 20, 80) } });
    await user.run({ ...hump, name: "Radial", grid: { x: axis(0, 30, 300), geometry: "radial-2d" } });
    await visit.go(`jobs/${plane}`);
    await visit.link("Compare").click();
    await visit.button(/^Radial/).click();
    await visit.labelled("diagonal").check();
    const curves = await eventually(async () => {
      const all = await curvesOf(visit);
      assert.deepEqual(Object.keys(all), ["Plane, along x", "Plane, diagonal", "Radial"]);
      return all;
    });
    const radial = (r: number) => curves.Radial?.y[Math.floor(r / 0.1)] ?? Number.NaN;
    assert.ok(
      largestError(curves["Plane, along x"], radial) < 3e-3 && largestError(curves["Plane, diagonal"], radial) < 3e-3,
    );
    assertNear(curves["Plane, diagonal"]?.x.at(-1), 20 * Math.SQRT2, 1e-3);
  });

  test("maps the difference between two runs on unlike grids", async ({ user, visit }) => {
    const steeper = {
      ...TILTED,
      name: "Steeper",
      grid: { x: axis(-10, 30, 50), y: axis(0, 30, 33) },
      initial: { surface: "2 + 0.03 * x" },
    };
    await visit.go(`compare?jobs=${await user.run(TILTED)},${await user.run(steeper)}&frame=0`);
    await visit.button("Difference").click();
    await visit.page.getByRole("application", { name: "Steeper − Tilted" }).waitFor();
    const { x = 0, y = 0, "difference in surface": difference } = (await new Plot(visit).probe(0.35, 0.3)).values;
    assertNear(difference, 2 + 0.03 * x - tilt(x, y), 2e-4);
  });

  test("fetches one column for one gauge among many, whichever reading it is", async ({ user, visit }) => {
    const gauges = Array.from({ length: 100 }, (_, i) => ({ name: `g${i}`, x: i + 0.5, fields: ["surface", "u"] }));
    const id = await user.run({ ...SOLITON, output: { frames: 1, gauges } });
    const bodies: Promise<string>[] = [];
    visit.page.on("response", (response) => response.url().includes("gauges.csv") && bodies.push(response.text()));
    await visit.go(`jobs/${id}?view=gauges&gauge=g60&reading=u`);
    // Under a solitary wave, u = c (1 − h0 / h).
    const speed = (time: number) => Math.sqrt(9.81 * 1.2) * (1 - 1 / solitonSurface(60.5, time));
    assert.ok(largestError((await curvesOf(visit)).g60, speed) < 1e-2);
    assert.deepEqual(
      (await Promise.all(bodies)).map((body) => body.split("\n")[0]),
      ["time,g60.u"],
    );
  });

  test("lays a file of measurements over a gauge, and restores that view from a link", async ({
    user,
    visit,
    open,
  }) => {
    await visit.go(`jobs/${await user.run(SOLITON)}?view=gauges`);
    // As a spreadsheet in Europe saves it: in cm above still water, on a clock that began 100 s earlier.
    const rows = Array.from(
      { length: 41 },
      (_, i) => `${100 + i / 2};0;${(100 * (solitonSurface(60, i / 2) - 1)).toFixed(4)}`,
    );
    const text = `\ufeffRun 7\r\ntime (s);other (cm);pier (cm)\r\n${rows.join("\r\n").replaceAll(".", ",")}\r\n`;
    await visit.upload(visit.button("Upload"), "flume.csv", Buffer.from(text, "utf16le"));
    await visit.labelled("Add").fill("1");
    await visit.labelled("Add").press("Enter");
    await visit.button("Fit the shift").click();
    await eventually(async () => assertNear(Number(await visit.labelled("Time shift (s)").inputValue()), -100, 0.01));
    await visit.labelled("Time shift (s)").fill("-100");
    await visit.labelled("Time shift (s)").press("Enter");
    await visit.button("Copy link").click();
    await visit.see("Link copied.");

    const later = await open();
    await later.logIn(user);
    await later.page.goto(await visit.clipboard());
    const curves = await curvesOf(later);
    assert.ok(largestError(curves["measured: pier"], (time) => solitonSurface(60, time)) < 1e-6);
    assert.ok(largestError(curves.pier, (time) => solitonSurface(60, time)) < 2e-3);
  });

  test("downloads a picture, a frame, NetCDF and a video", async ({ user, visit }) => {
    await visit.go(`jobs/${await user.run(TILTED)}?frame=0&rate=5`);
    const box = await eventually(async () => (await new Plot(visit).area.boundingBox()) ?? assert.fail());
    const picture = await visit.download("Picture (PNG)");
    assert.equal(picture.toString("latin1", 1, 4), "PNG");
    assertNear(picture.readUInt32BE(16), box.width, 2);
    assert.equal((await visit.download("All frames (NetCDF)")).toString("latin1", 1, 4), "HDF");
    const { names, columns } = parseCsv((await visit.download("This frame (CSV)")).toString());
    const [x = 0, y = 0, surface] = ["x", "y", "surface"].map((name) => columns[names.indexOf(name)]?.[1234]);
    assertNear(surface, tilt(x, y), 1e-6);

    const video = [...(await visit.download("Video"))];
    const played = await visit.page.evaluate(
      (bytes) =>
        new Promise<{ seconds: number; width: number }>((resolve, reject) => {
          const player = document.createElement("video");
          player.onloadeddata = () => resolve({ seconds: player.duration, width: player.videoWidth });
          player.onerror = () => reject(new Error(player.error?.message));
          player.src = URL.createObjectURL(new Blob([new Uint8Array(bytes)]));
        }),
      video,
    );
    assertNear(played.seconds, 6 / 5, 0.01);
    assertNear(played.width, box.width, 2);
  });
});
