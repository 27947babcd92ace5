const simplified = (name: string) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
const numberIn = (name: string) => name.match(/^\D*0*(\d+)\D*$/)?.[1];

/**
 * For each gauge, the index of its measured column, or -1. They are paired by name; if no name is shared, by the number
 * in the names, as in "ch5" and "Gauge 5"; and failing that, in order.
 */
export function pairColumns(gauges: readonly string[], columns: readonly string[]): number[] {
  const by = (key: (name: string) => string | undefined) =>
    gauges.map((gauge) => (key(gauge) ? columns.findIndex((column) => key(column) === key(gauge)) : -1));
  const paired = [by(simplified), by(numberIn)].find((indices) => indices.some((index) => index >= 0));
  return paired ?? gauges.map((_, index) => (index < columns.length ? index : -1));
}
