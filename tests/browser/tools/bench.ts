import { launch } from "../support/chromium";
import { Daemon, type Member } from "../support/daemon";
import { axis } from "../support/jobs";
import { Visit } from "../support/visit";

function report(what: string, figure: string, target: string, met: boolean): void {
  console.log(`${what.padEnd(44)}${figure.padStart(12)}   target ${target.padEnd(18)}${met ? "met" : "MISSED"}`);
  if (!met) process.exitCode = 1;
}

/** Ripples down to the scale of a cell, which compress as badly as any result will. */
function roughSea(cells: number, frames: number) {
  const side = axis(0, cells, cells);
  return {
    model: { type: "sgn", lambda: 30 },
    grid: { x: side, y: side },
    initial: { surface: "1 + 0.05 * sin(x * x / 900) * cos(y * y / 700 + x / 3)" },
    scheme: { method: "imex" },
    time: { end: 0.02 * frames },
    output: { frames, fields: ["h", "surface"] },
  };
}

async function firstScript(visit: Visit): Promise<void> {
  const bytes = await visit.page.evaluate(() =>
    (performance.getEntriesByType("resource") as PerformanceResourceTiming[])
      .filter(({ name }) => name.endsWith(".js"))
      .reduce((sum, entry) => sum + entry.encodedBodySize, 0),
  );
  report(
    "The first page's script, compressed",
    `${(bytes / 1e3).toFixed(0)} kB`,
    "under 250 kB",
    bytes > 0 && bytes < 250e3,
  );
}

async function largeFrame(visit: Visit, user: Member): Promise<void> {
  await visit.go(`jobs/${await user.run(roughSea(4000, 1))}`);
  await visit.page.locator("canvas").waitFor();
  await visit.settle();
  const { sent, unpacked } = await visit.page.evaluate(() => {
    const entries = performance.getEntriesByType("resource") as PerformanceResourceTiming[];
    const frames = entries.filter(({ name }) => /\/frames\/\d/.test(name));
    const total = (key: "transferSize" | "decodedBodySize") => frames.reduce((sum, entry) => sum + entry[key], 0);
    return { sent: total("transferSize"), unpacked: total("decodedBodySize") };
  });
  report("4000² frame, as sent", `${(sent / 1e6).toFixed(2)} MB`, "under 2 MB", sent > 0 && sent < 2e6);
  report("4000² frame, unpacked", `${(unpacked / 1e6).toFixed(2)} MB`, "under 2 MB", unpacked > 0 && unpacked < 2e6);
}

/** Counts the changes of frame on the screen, at the display's ticks. */
function framesPerSecond(visit: Visit, seconds: number): Promise<number> {
  return visit.page.evaluate(
    (span) =>
      new Promise<number>((resolve) => {
        const start = performance.now();
        let shown = "";
        let changes = -1;
        requestAnimationFrame(function tick() {
          const label = document.querySelector(".plot-area")?.ariaLabel ?? "";
          if (label !== shown) changes++;
          shown = label;
          const elapsed = (performance.now() - start) / 1000;
          if (elapsed > span) resolve(changes / elapsed);
          else requestAnimationFrame(tick);
        });
      }),
    seconds,
  );
}

async function playback(visit: Visit, user: Member): Promise<void> {
  const frames = 60;
  const id = await user.run(roughSea(800, frames));
  await visit.go(`jobs/${id}?play=1&rate=60`);
  const loading = await framesPerSecond(visit, 2);
  await framesPerSecond(visit, 6);
  const rate = await framesPerSecond(visit, 4);
  report("800² frames as a shaded map, once loaded", `${rate.toFixed(1)} a second`, "30 or more", rate >= 30);
  console.log(`${"  and while loading".padEnd(44)}${`${loading.toFixed(1)} a second`.padStart(12)}`);
}

const daemon = new Daemon(2);
const browser = await launch();
try {
  await daemon.start();
  const user = daemon.addUser();
  const visit = await Visit.open(browser, daemon.url);
  await visit.logIn(user);
  await firstScript(visit);
  await largeFrame(visit, user);
  await playback(visit, user);
} finally {
  await browser.close();
  await daemon.remove();
}
