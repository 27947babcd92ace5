import assert from "node:assert/strict";
import { test } from "node:test";
import { sweepCurves } from "../../../web/src/jobs/sweepTable";
import { parseRows } from "../../../web/src/lib/table";
import { pairColumns } from "../../../web/src/results/gauges/columns";
import { bestShift, misfitOf } from "../../../web/src/results/gauges/misfit";
import { spectrumOf } from "../../../web/src/results/gauges/spectrum";
import { assertNear } from "../support/near";

function record(from: number, to: number, interval: number, level: (time: number) => number) {
  const x = Array.from({ length: Math.round((to - from) / interval) + 1 }, (_, i) => from + i * interval);
  return { x, y: x.map(level) };
}

const wave = (amplitude: number, frequency: number, time: number) =>
  amplitude * Math.sin(2 * Math.PI * frequency * time);

test("a spectrum puts half of each wave's squared amplitude at its frequency, and ignores the mean and the start", () => {
  const readings = record(0, 300, 0.07, (t) => (t < 100 ? 50 : 7 + wave(0.3, 0.21, t) + wave(0.1, 0.63, t)));
  for (const windows of [1, 3, 8]) {
    const { x = [], y = [] } = spectrumOf(readings, 100, windows) ?? {};
    const variance = (low: number, high: number) =>
      y.reduce((sum, density, k) => sum + ((x[k] ?? 0) >= low && (x[k] ?? 0) < high ? density * (x[1] ?? 0) : 0), 0);
    assertNear(variance(0, 0.42), 0.3 ** 2 / 2, 1e-4);
    assertNear(variance(0.42, 10), 0.1 ** 2 / 2, 1e-5);
    assertNear(x[y.indexOf(Math.max(...y))], 0.21, x[1] ?? 0);
  }
  assert.equal(spectrumOf(readings, 299, 3), undefined);
});

test("the misfit of a sine that is a tenth too low is a tenth of it", () => {
  const measured = record(0, 20, 0.01, (t) => 3 + wave(1, 0.5, t));
  const computed = record(5, 15, 0.005, (t) => 3 + wave(0.9, 0.5, t));
  const { rms, relative } = misfitOf([{ computed, measured }], 0);
  assertNear(rms, 0.1 / Math.SQRT2, 1e-4);
  assertNear(relative, 0.1, 1e-4);
  assert.equal(misfitOf([{ computed, measured }], 100).count, 0);
});

test("one shift of the clock is found among hundreds of waves that are nearly alike, across gaps", () => {
  const sea = (lag: number) => (t: number) =>
    wave(1, 0.5, t - lag) + wave(0.2, 0.5137, t - lag) + wave(0.15, 0.4711, t - lag) + wave(0.1, 0.871, t - lag);
  for (const shift of [-1234.567, 0, 41.3]) {
    const pairs = [0, 0.7, 3].map((lag) => ({
      computed: record(0, 600, 0.05, (t) => (sea(lag)(t) < -1 ? Number.NaN : sea(lag)(t))),
      measured: record(200 - shift, 500 - shift, 0.04, (t) => 1.05 * sea(lag)(t + shift)),
    }));
    assertNear(bestShift(pairs), shift, 0.005);
  }
  const flat = record(0, 10, 0.1, () => 0);
  assert.equal(bestShift([{ computed: flat, measured: flat }]), undefined);
});

test("measured columns find their gauges by name, then by number, then in order", () => {
  assert.deepEqual(pairColumns(["On the bar", "pier", "far"], ["PIER", "on_the_bar"]), [1, 0, -1]);
  assert.deepEqual(pairColumns(["ch5", "ch7"], ["Gauge 07", "Gauge 05"]), [1, 0]);
  assert.deepEqual(pairColumns(["a", "b", "c"], ["", ""]), [0, 1, -1]);
});

test("a sweep's table gives a curve for each value of its other parameter", () => {
  const [header = [], ...rows] = parseRows('name,/h,/m,run_up\r\n"a, ""1""\n",2,x,4\nb,1,x,3\nc,1,y,5\nd,2,y,\n');
  assert.equal(rows[0]?.[0], 'a, "1"\n');
  const points = (against: string) =>
    sweepCurves({ header, rows }, ["/h", "/m"], against, "run_up").curves.map(({ name, x, y }) => [name, x, y]);
  assert.deepEqual(points("/h"), [
    ["/m = x", [1, 2], [3, 4]],
    ["/m = y", [1, 2], [5, Number.NaN]],
  ]);
  assert.deepEqual(points("/m")[1], ["/h = 1", [1, 2], [3, 5]]);
});
