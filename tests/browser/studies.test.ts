import assert from "node:assert/strict";
import type { ResolvedJob } from "../../web/src/api/types";
import { numberAt } from "../../web/src/lib/json";
import { lab } from "./support/lab";
import { assertNear } from "./support/near";
import { curvesOf, Plot } from "./support/plots";
import { coastStudy, flumeStudy, inBay } from "./support/studies";

lab("the tutorials", (test) => {
  test("a flume study, from its profile to a figure of all gauges against measurements", async ({ visit }) => {
    const svg = (await flumeStudy(visit)).toString();
    const figure = await visit.page.evaluate((text) => {
      const root = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
      return {
        width: root.getAttribute("width"),
        texts: [...root.querySelectorAll("text")].map((one) => one.textContent ?? ""),
      };
    }, svg);
    assert.equal(figure.width, "170mm");
    const misfits = figure.texts.flatMap((text) => text.match(/^misfit .* \(([\d.]+) %\)$/)?.[1] ?? []).map(Number);
    assert.equal(misfits.length, 3);
    // Linear theory lacks the second harmonic, which is 7 % of these waves in the shallow end.
    assert.ok(Math.max(...misfits) < 15, `${misfits}`);
    const shift = Number(await visit.labelled("Time shift (s)").inputValue());
    assertNear(shift - 2 * Math.round(shift / 2), 0, 0.03);

    await visit.button("Spectra").click();
    await visit.page.getByRole("application", { name: "density" }).first().waitFor();
    const { x = [], y = [] } = (await curvesOf(visit)).gauge1 ?? {};
    assertNear(x[y.indexOf(Math.max(...y))], 0.5, 0.02);
    const hm0 = 0.01 * Math.SQRT2;
    assertNear(4 * Math.sqrt(y.reduce((sum, density) => sum + density * (x[1] ?? 0), 0)), hm0, 0.05 * hm0);
    await visit.button("Statistics").click();
    const cells = visit.page.getByRole("row", { name: "gauge1" }).getByRole("cell");
    assertNear(Number(await cells.nth(3).innerText()), hm0, 0.05 * hm0);
    await visit.assertAccessible();
  });

  test("a coastal study, from a survey in degrees to maps of the waves and the flood", async ({ user, visit }) => {
    const png = await coastStudy(visit);
    assert.deepEqual([png.readUInt32BE(16), png.readUInt32BE(20)], [2008, 1299], "170 by 110 mm at 300 dpi");
    assert.equal(png.readUInt32BE(png.indexOf("pHYs") + 4), 11811, "pixels to a metre");
    const [job] = await user.jobs();
    const resolved = await user.call<ResolvedJob>("GET", `jobs/${job?.id}/job.json`);
    assert.deepEqual([resolved.grid.crs, resolved.scheme.method], ["EPSG:32631", "staggered"]);
    assertNear(numberAt(resolved.boundaries, "/x/0/direction"), 15, 3);

    const plot = new Plot(visit);
    const [offshore, sheltered] = [await plot.probeAt(inBay(15, 65)), await plot.probeAt(inBay(120, 105))];
    assertNear(offshore.values["wave height Hm0"], 1.4, 0.35);
    assert.ok((sheltered.values["wave height Hm0"] ?? 1) < 0.7, sheltered.text);
    assert.match(offshore.text, /\(2\.250[12]\d° E, 41\.390[56]\d° N\)/);

    await visit.labelled("Field").selectOption("flood depth");
    await visit.page.getByRole("application", { name: "flood depth" }).waitFor();
    assert.match((await plot.probeAt(inBay(60, 60))).text, /: sea$/);
    assert.match((await plot.probeAt(inBay(235, 30))).text, /dry land/);
    const { values, text } = await plot.probeAt(inBay(174, 170));
    assert.ok((values["flood depth"] ?? 0) > 0.02 && (values["flood depth"] ?? 0) < 1.5, text);
    assert.match((await visit.download("This map (GeoTIFF)")).toString("latin1", 0, 3), /^II[*+]/);
    assert.equal((await visit.download("The whole job (ZIP)")).toString("latin1", 0, 2), "PK");

    await visit.link("Clone").click();
    const spectrum = await visit.page.getByRole("application", { name: "Spectrum sent" }).getAttribute("aria-label");
    const [hm0, peak] =
      spectrum
        ?.match(/Hm0 = (\S+) m, peak at (\S+) s/)
        ?.slice(1)
        .map(Number) ?? [];
    assertNear(hm0, 1.4, 0.05);
    assertNear(peak, 10, 0.5);
  });
});
