/** A sweep's summary.csv, as curves of one result against one parameter. */
import type { Curve } from "../plot/lines";

export interface SweepTable {
  header: string[];
  /** Of the jobs that succeeded. */
  rows: string[][];
}

const isNumber = (cell: string | undefined) => Boolean(cell) && Number.isFinite(Number(cell));

/** The columns, other than the parameters, in which some job has a number. */
export function resultsOf({ header, rows }: SweepTable, parameters: readonly string[]): string[] {
  return header.filter(
    (name, index) =>
      !["id", "name", "version", ...parameters].includes(name) && rows.some((row) => isNumber(row[index])),
  );
}

/**
 * A curve for each combination of the other parameters. Values that are not numbers, such as the names of methods, are
 * placed at 1, 2, 3 and so on, and `categories` names them.
 */
export function sweepCurves(
  { header, rows }: SweepTable,
  parameters: readonly string[],
  against: string,
  result: string,
): { curves: Curve[]; categories: string[] } {
  const cell = (row: string[], name: string) => row[header.indexOf(name)] ?? "";
  const distinct = (name: string) => [...new Set(rows.map((row) => cell(row, name)))];
  const categories = distinct(against).every(isNumber) ? [] : distinct(against);
  // Parameters that step together with the one plotted would leave a single point to each curve.
  const others = distinct(against).length === rows.length ? [] : parameters.filter((name) => name !== against);
  const points = rows.map((row) => ({
    name: others.map((name) => `${name} = ${cell(row, name)}`).join(", ") || result,
    x: categories.length ? categories.indexOf(cell(row, against)) + 1 : Number(cell(row, against)),
    y: Number.parseFloat(cell(row, result)),
  }));
  const curves = [...new Set(points.map(({ name }) => name))].map((name): Curve => {
    const own = points.filter((point) => point.name === name).sort((a, b) => a.x - b.x);
    return { name, x: own.map(({ x }) => x), y: own.map(({ y }) => y), style: "marked" };
  });
  return { curves, categories };
}
