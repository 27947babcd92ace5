/** Remakes the gallery's pictures and the manual's from real runs: those named as arguments, or else all. */

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import type { Example } from "../../../web/src/api/types";
import { launch } from "../support/chromium";
import { Daemon, type Member } from "../support/daemon";
import { coastStudy, flumeStudy } from "../support/studies";
import { Visit } from "../support/visit";

/** The fraction of its time at which an example looks its best, if that is not the end. */
const MOMENTS: Record<string, number> = {
  ripples: 0.45,
  collision: 0.15,
  "collision-resolved": 0.4,
  island: 0.55,
  beach: 0.14,
  tide: 0.5,
  slide: 0.67,
  quake: 0.1,
};
/** For the examples whose surface says little. */
const FIELDS: Record<string, string> = { tide: "u", river: "vorticity" };

const MONAI = `${process.env.LAB}/monai`;

/** The job of docs/validation.md, up to just after the wave has climbed the valley. */
async function runMonai(user: Member): Promise<string> {
  const upload = async (name: string) =>
    (await user.call("POST", `files?name=${name}`, readFileSync(`${MONAI}/${name}`, "utf8"))).id;
  const bed = { file: await upload("Benchmark_2_Bathymetry.asc"), registration: "center" };
  const waves = { type: "waves", kind: "series", elevation: { file: await upload("Benchmark_2_input.txt") } };
  return user.run({
    name: "The tsunami of 1993 at Monai, Okushiri, at 1:400",
    model: { type: "sgn", bed, manning: 0.01, breaking: true, dispersion_alpha: 1.159 },
    grid: { x: { min: 0, max: 5.488, cells: 392 }, y: { min: 0, max: 3.402, cells: 243 } },
    boundaries: { x: [waves, "wall"], y: "wall" },
    initial: { surface: 0 },
    time: { end: 20 },
    output: { frames: 40, fields: ["h", "surface", "bed"] },
  });
}

const names = process.argv.slice(2);
const wanted = (name: string) => names.length === 0 || names.includes(name);
const [painter] = buildSync({
  entryPoints: ["tests/browser/tools/thumbnail.ts"],
  bundle: true,
  globalName: "painter",
  write: false,
}).outputFiles;
const daemon = new Daemon();
const browser = await launch();
try {
  await daemon.start();
  const user = daemon.addUser({ name: "guest" });
  const { examples } = await user.call<{ examples: Example[] }>("GET", "examples");
  const visit = await Visit.open(browser, daemon.url, { viewport: { width: 1280, height: 760 } });
  await visit.logIn(user);

  for (const { id, job } of examples.filter((example) => wanted(example.id))) {
    const call = `painter.thumbnail(${JSON.stringify(await user.run({ ...job, verify: false }))}, ${MOMENTS[id] ?? 1}, ${JSON.stringify(FIELDS[id])})`;
    const url = await visit.page.evaluate<string>(`(() => { ${painter?.text}; return ${call}; })()`);
    writeFileSync(`web/pictures/example-${id}.webp`, Buffer.from(url.slice(url.indexOf(",") + 1), "base64"));
    console.log(id);
  }
  const stage = (name: string) => visit.page.locator(".stage").screenshot({ path: `docs/${name}.png` });
  if (wanted("tutorial-flume")) {
    await visit.go("");
    await flumeStudy(visit);
    await visit.go(`${visit.page.url().split("#/")[1]}&t=40,60`);
    await visit.page.locator(".panels canvas").nth(2).waitFor();
    await visit.settle();
    await stage("tutorial-flume");
  }
  if (wanted("tutorial-coast")) {
    await visit.go("");
    await coastStudy(visit);
    await stage("tutorial-coast");
  }
  if (wanted("screenshot") && !existsSync(MONAI)) console.log(`The screenshot is skipped: there is no ${MONAI}.`);
  else if (wanted("screenshot")) {
    await visit.go(`jobs/${await runMonai(user)}?view=surface&frame=35&range=-0.02,0.05&camera=60,32,1.05`);
    await visit.page.locator("canvas").waitFor();
    await visit.settle();
    await visit.page.screenshot({ path: "docs/screenshot.png" });
  }
} finally {
  await browser.close();
  await daemon.remove();
}
