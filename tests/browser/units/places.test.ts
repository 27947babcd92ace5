import assert from "node:assert/strict";
import { test } from "node:test";
import type { Sea } from "../../../web/src/api/types";
import { type JsonObject, numberAt, valueAt } from "../../../web/src/lib/json";
import type { Box, Point } from "../../../web/src/lib/span";
import { lonLatAt } from "../../../web/src/plot/lonLat";
import { centres, contour, sample } from "../../../web/src/plot/raster";
import { sketchOf } from "../../../web/src/setup/sketch";
import { suggestionsFor } from "../../../web/src/setup/suggestions";
import { groupSpeed, wavelength } from "../../../web/src/theory/linearWaves";
import { assertNear } from "../support/near";

const BOX: Box = { x: [0, 100], y: [0, 60] };

function rasterOf(height: (x: number, y: number) => number) {
  const values = Float32Array.from(
    [...centres(BOX.y, 30)].flatMap((y) => [...centres(BOX.x, 100)].map((x) => height(x, y))),
  );
  return { ...BOX, nx: 100, ny: 30, values };
}

test("the shoreline of a cone is its circle", () => {
  const ends = contour(
    rasterOf((x, y) => 20 - Math.hypot(x - 40, y - 30)),
    0,
  );
  let perimeter = 0;
  for (let at = 0; at < ends.length; at += 4) {
    const [x0 = 0, y0 = 0, x1 = 0, y1 = 0] = ends.slice(at, at + 4);
    assertNear(Math.hypot(x0 - 40, y0 - 30), 20, 0.03);
    perimeter += Math.hypot(x1 - x0, y1 - y0);
  }
  assertNear(perimeter, 40 * Math.PI, 0.2);
});

test("sampling is exact on a plane, and a centre beside a gap keeps its value", () => {
  const plane = rasterOf((x, y) => (x > 51 ? Number.NaN : x + 3 * y));
  assertNear(sample(plane, [12.3, 45.6]), 12.3 + 3 * 45.6, 1e-4);
  assertNear(sample(plane, [50.5, 31]), 50.5 + 93, 1e-4);
  assert.ok(Number.isNaN(sample(plane, [-1, 5])));
});

test("longitude and latitude are right to a metre over 200 km, across the date line", () => {
  // The inverse of a sphere's transverse Mercator projection about 179.5° E.
  const exact = ([x, y]: Point): Point => {
    const [east, north] = [x / 6371e3, y / 6371e3];
    const lon = 179.5 + (180 / Math.PI) * Math.atan2(Math.sinh(east), Math.cos(north));
    return [lon > 180 ? lon - 360 : lon, (180 / Math.PI) * Math.asin(Math.sin(north) / Math.cosh(east))];
  };
  const domain: Box = { x: [-50e3, 150e3], y: [6600e3, 6800e3] };
  const lattice = Array.from({ length: 25 }, (_, i) =>
    exact([-50e3 + 50e3 * (i % 5), 6600e3 + 50e3 * Math.floor(i / 5)]),
  );
  for (const point of [
    [-40e3, 6610e3],
    [133e3, 6777e3],
  ] as const) {
    for (const axis of [0, 1]) assertNear(lonLatAt(lattice, domain, point)[axis], exact(point)[axis] ?? 0, 1e-5);
  }
});

test("small waves have their known lengths and speeds in deep, middling and shallow water", () => {
  assertNear(wavelength(9.81, 4000, 10), 156.131, 1e-3);
  assertNear(groupSpeed(9.81, 4000, 10), 7.8066, 1e-3);
  assertNear(wavelength(9.81, 1, (2 * Math.PI) / Math.sqrt(9.81 * Math.tanh(1))), 2 * Math.PI, 1e-9);
  assertNear(groupSpeed(9.81, 1, 1000), Math.sqrt(9.81), 1e-4);
});

test("a fault that strikes east dips to the south, and its end turns and stretches it", () => {
  const fault = { x: 50, y: 40, length: 20, width: 10, strike: 90, dip: 60 };
  const { shapes, handles } = sketchOf({ model: { bed_motion: { faults: [fault] } } }, undefined, BOX);
  assert.deepEqual(
    shapes[0]?.points.map((point) => point.map(Math.round)),
    [
      [40, 40],
      [60, 40],
      [60, 35],
      [40, 35],
    ],
  );
  assert.deepEqual(valueAt(handles[1]?.moved([50, 25]), "/model/bed_motion/faults/0"), {
    ...fault,
    length: 30,
    strike: 180,
  });
});

test("a wave maker's arrow turns its waves on every edge, but never out of the domain", () => {
  const waves = { type: "waves" };
  const { handles } = sketchOf({ boundaries: { x: waves, y: waves } }, undefined, BOX);
  const directions = (to: Point) =>
    ["x/0", "x/1", "y/0", "y/1"].map((end, i) => numberAt(handles[i]?.moved(to), `/boundaries/${end}/direction`));
  assert.deepEqual(directions([50, 30]), [0, 180, 90, 270]);
  assert.deepEqual(directions([80, 0]), [-21, 236, 10, 297]);
});

test("a flume gets cells, a sponge and a run to suit its waves, but a single long wave keeps its grid and its time", () => {
  const line = { x: [0, 40], y: [0, 0] } as const;
  const depths = { ...line, nx: 2, ny: 1, values: Float32Array.of(1, 1) };
  const site = { domain: line, level: depths, depths, quantity: { label: "surface", units: "m" } };
  const suggested = (waves: JsonObject, seas: Sea[] = []) => {
    const job: JsonObject = {
      grid: { x: { cells: 200 } },
      boundaries: { x: [waves, { type: "sponge" }] },
      time: { end: 25 },
    };
    const after = suggestionsFor(job, site, seas).reduce((next, { applied }) => applied(next), job);
    assert.deepEqual(suggestionsFor(after, site, seas), []);
    return ["/grid/x/cells", "/boundaries/x/1/width", "/time/end"].map((pointer) => numberAt(after, pointer));
  };
  // At kh = 1 the wavelength is 6.28 m and the group speed 2.12 m/s, so 22 periods and two crossings take 88 s.
  assert.deepEqual(suggested({ type: "waves", height: 0.05, period: 2.3 }), [400, 9.4, 90]);
  const sea = { pointer: "/boundaries/x/0", hm0: 0.03, peak_period: 16, direction: 0, frequency: [], density: [] };
  assert.deepEqual(suggested({ type: "waves", elevation: { file: "a" } }, [sea]), [200, 13, 25]);
});
