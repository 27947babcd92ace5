import { childPointer, type Json } from "../lib/json";

export interface SweepRow {
  pointer: string;
  values: string;
}

/** Values with commas between, as JSON or as bare words and formulas. Commas within brackets do not divide. */
export function parseValues(text: string): Json[] {
  const items = [""];
  let depth = 0;
  for (const token of text.match(/"(?:[^"\\]|\\.)*"|./g) ?? []) {
    depth += "([{".includes(token) ? 1 : ")]}".includes(token) ? -1 : 0;
    if (token === "," && depth === 0) items.push("");
    else items[items.length - 1] += token;
  }
  return items
    .map((item) => item.trim())
    .filter(Boolean)
    .map((item) => {
      try {
        return JSON.parse(item);
      } catch {
        return Number.isFinite(Number(item)) ? Number(item) : item;
      }
    });
}

/** The `parameters` of a sweep request, from the rows that are filled in. */
export function sweepParameters(rows: readonly SweepRow[]): Record<string, Json[]> {
  const parameters: Record<string, Json[]> = {};
  for (const { pointer, values } of rows) {
    const list = parseValues(values);
    if (pointer && list.length) parameters[pointer] = [...(parameters[pointer] ?? []), ...list];
  }
  return parameters;
}

export function leafPointers(value: Json | undefined, pointer = ""): string[] {
  if (typeof value !== "object" || value === null) return [pointer];
  return Object.entries(value).flatMap(([key, item]) => leafPointers(item, childPointer(pointer, key)));
}
