import assert from "node:assert/strict";
import { test } from "node:test";
import { formatBytes, formatDuration, formatNumber, formatToStep, formatUnits } from "../../../web/src/lib/format";
import { prettyJson } from "../../../web/src/lib/json";
import { parseCsv, toCsv } from "../../../web/src/lib/table";
import { parseValues } from "../../../web/src/setup/sweep";
import { lineAt, offsetsOf, parseJob } from "../../../web/src/setup/syntax";

test("numbers read as people write them", () => {
  const numbers = [0, 1.5, -1234.56, 101325.4, 1e-4, 2.5e-12, 1e10, Number.NaN];
  assert.deepEqual(
    numbers.map((value) => formatNumber(value)),
    ["0", "1.5", "-1235", "101325", "1e-4", "2.5e-12", "1e10", "–"],
  );
  assert.deepEqual(
    [0.1 + 0.2, 1.00005, -1e-18].map((value) => formatToStep(value, 5e-5)),
    ["0.3", "1.00005", "0"],
  );
  assert.deepEqual([0, 999, 999_900, 1.5e9].map(formatBytes), ["0 B", "999 B", "1 MB", "1.5 GB"]);
  assert.deepEqual([2.34, 89, 3599, 7199].map(formatDuration), ["2.3 s", "89 s", "60 min", "2 h 0 min"]);
  assert.deepEqual(["m s-1", "kg m-3", "1", "Pa"].map(formatUnits), ["m/s", "kg/m³", "", "Pa"]);
});

test("CSV keeps odd headings, gaps and whole lines only", () => {
  assert.deepEqual(parseCsv('time,"a, ""b""\nc",d\n0,,2\r\n1,3,4\n2,5'), {
    names: ["time", 'a, "b"\nc', "d"],
    columns: [
      [0, 1],
      [Number.NaN, 3],
      [2, 4],
    ],
  });
  assert.equal(toCsv(["=1+1", 'a,"b"'], [[1, 2], [Number.NaN]]), `'=1+1,"a,""b"""\n1,\n2,\n`);
});

test("pretty JSON reads back as it was", () => {
  const job = {
    name: 'a "b"\n',
    empty: {},
    none: [],
    list: Array.from({ length: 40 }, (_, i) => ({ x: i / 3 })),
    on: false,
  };
  assert.deepEqual(JSON.parse(prettyJson(job)), job);
});

test("faults are traced to their lines", () => {
  const lineOf = (text: string) => lineAt(text, parseJob(text).fault?.offset ?? 0);
  assert.deepEqual(['{\n"a": 1\n"b": 2}', '{\n// note\n"a": 1}', '{"a":\n\n\nsin(x)}'].map(lineOf), [3, 2, 4]);
  const text = '{\n"output": {\n"gauges": [\n{},\n{"x": 1}]}}';
  const offsets = offsetsOf(text, ["/output/gauges/1/x", "/output/gauges/0/x", "/time/end"]);
  assert.deepEqual(
    offsets.map((offset) => lineAt(text, offset)),
    [5, 4, 1],
  );
});

test("a sweep's values divide at commas outside brackets and quotes", () => {
  assert.deepEqual(parseValues('75, .5, 1e3,imex, max(x, 0), "a,b", [1, 2], true,'), [
    75,
    0.5,
    1000,
    "imex",
    "max(x, 0)",
    "a,b",
    [1, 2],
    true,
  ]);
});
