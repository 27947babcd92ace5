import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { alternativeFor, alternatives, reconciled, type Schema } from "../../../web/src/setup/schema";

const root: Schema = JSON.parse(readFileSync("api/job.schema.json", "utf8"));
const x = { min: 0, max: 1, cells: 8 };

test("a boundary is recognised without its optional kind", () => {
  const options = alternatives({ $ref: "#/$defs/boundary" }, root);
  const boundaries = [
    { type: "waves", height: 1, period: 2 },
    { type: "waves", elevation: "sin(t)" },
    { type: "pressure", kind: "pulse" },
  ];
  const titles = boundaries.map((boundary) => alternativeFor(options, boundary)?.title);
  assert.deepEqual(titles, ["Regular waves", "Waves from a time series", "Pressure pulse"]);
});

test("a change of medium drops what only the other has, and the z axis with all that needs it", () => {
  const bubbly = {
    model: { type: "ikw", bubble_radius: 0.002, void_fraction: 0.01, lambda: 5 },
    grid: { x, y: x, z: x },
    boundaries: { x: [{ type: "pressure", amplitude: 1 }, "open"], y: "periodic", z: "open" },
    initial: { pressure: 1e5, u: 1, w: 2 },
    output: { fields: ["radius", "u"], gauges: [{ x: 0, y: 1, z: 1 }] },
  };
  assert.deepEqual(reconciled(root, bubbly, { ...bubbly, model: { ...bubbly.model, type: "sgn" } }), {
    model: { type: "sgn", lambda: 5 },
    grid: { x, y: x },
    boundaries: { y: "periodic" },
    initial: { u: 1 },
    output: { gauges: [{ x: 0, y: 1 }] },
  });
});

test("any other edit leaves the job as typed, mistakes included", () => {
  const job = { model: { type: "sgn", gamma: 2 }, grid: { x }, tiem: 1 };
  assert.equal(reconciled(root, { ...job, tiem: 2 }, job), job);
});
