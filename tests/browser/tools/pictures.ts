/** Remakes the gallery's pictures and the manual's from real runs: those named as arguments, or else all. */

import { writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import type { Example } from "../../../web/src/api/types";
import { type JsonObject, withValue } from "../../../web/src/lib/json";
import { launch } from "../support/chromium";
import { Daemon } from "../support/daemon";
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
  if (wanted("tutorial-coast") || wanted("screenshot")) {
    await visit.go("");
    await coastStudy(visit);
    await stage("tutorial-coast");
    // The tutorial's bay again, on finer cells and with shorter waves.
    const bay = await user.call<JsonObject>("GET", `jobs/${(await user.jobs())[0]?.id}/request.json`);
    const changes = {
      "/name": "A sea in a bay, behind a breakwater",
      "/grid/x/cells": 250,
      "/grid/y/cells": 200,
      "/boundaries/x/0/period": 6,
      "/boundaries/x/0/height": 1.1,
      "/boundaries/x/0/direction": 0,
      "/boundaries/x/0/spread": 12,
      "/time/end": 90,
      "/output": { frames: 30, fields: ["h", "surface", "bed"] },
    };
    const id = await user.run(Object.entries(changes).reduce((job, change) => withValue(job, ...change), bay));
    await visit.go(`jobs/${id}?view=surface&frame=26&range=-0.9,1.1&camera=42,30,1.05`);
    await visit.page.locator("canvas").waitFor();
    await visit.settle();
    await visit.page.screenshot({ path: "docs/screenshot.png" });
  }
} finally {
  await browser.close();
  await daemon.remove();
}
