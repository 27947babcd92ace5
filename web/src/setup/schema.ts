/** JSON Schema, with the annotations that api/job.schema.json describes. */
import type { Model } from "../api/types";
import { isObject, type Json, type JsonObject, valueAt, withValue } from "../lib/json";

export interface Schema {
  $ref?: string;
  $defs?: Record<string, Schema>;
  title?: string;
  description?: string;
  type?: string | string[];
  const?: Json;
  enum?: (string | boolean)[];
  default?: Json;
  examples?: Json[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  maxLength?: number;
  "x-units"?: string;
  "x-units-by-model"?: Record<Model, string>;
  "x-model"?: Model;
  "x-dims"?: number;
  "x-labels"?: string[];
  "x-enum-by-model"?: Record<Model, string[]>;
  "x-advanced"?: boolean;
  "x-hidden"?: boolean;
}

/** What decides which keys a job can have. */
export interface Setting {
  root: Schema;
  model: Model;
  dims: number;
}

export function settingOf(root: Schema, job: JsonObject): Setting {
  const dims = valueAt(job, "/grid/z")
    ? 3
    : valueAt(job, "/grid/y") || valueAt(job, "/grid/lon") || valueAt(job, "/grid/lat")
      ? 2
      : 1;
  return { root, model: valueAt(job, "/model/type") === "ikw" ? "ikw" : "sgn", dims };
}

/** Follows $ref. What is written beside it wins. */
export function resolve(schema: Schema, root: object): Schema {
  const { $ref, ...beside } = schema;
  return $ref ? { ...resolve(valueAt(root as Json, $ref.slice(1)) as Schema, root), ...beside } : schema;
}

export function applies(schema: Schema, { model, dims }: Setting): boolean {
  return (schema["x-model"] ?? model) === model && (schema["x-dims"] ?? 1) <= dims && !schema["x-hidden"];
}

/** The forms that a value can take, with nested anyOf flattened. */
export function alternatives(schema: Schema, root: Schema): Schema[] {
  const resolved = resolve(schema, root);
  return resolved.anyOf?.flatMap((option) => alternatives(option, root)) ?? [resolved];
}

/** The keys with fixed values that tell one kind of object from another. */
export function tagsOf(schema: Schema): JsonObject {
  const fixed = Object.entries(schema.properties ?? {}).filter(([, property]) => property.const !== undefined);
  return Object.fromEntries(fixed.map(([key, property]) => [key, property.const]));
}

/** The alternative that an object or a list is meant as. An omitted tag is told from the other keys. */
export function alternativeFor(options: readonly Schema[], value: Json | undefined): Schema | undefined {
  if (Array.isArray(value)) return options.find((option) => option.type === "array");
  if (!isObject(value)) return undefined;
  const tagged = options.filter(
    (option) =>
      option.type === "object" && Object.entries(tagsOf(option)).every(([key, tag]) => (value[key] ?? tag) === tag),
  );
  return tagged.find((option) => option.required?.every((key) => key in value)) ?? tagged[0];
}

export function choicesOf(schema: Schema, model: Model): string[] | undefined {
  return schema["x-enum-by-model"]?.[model] ?? schema.enum?.map(String);
}

/** `value` without what does not apply in `setting`, as after a change of medium or the loss of an axis. */
export function pruned(schema: Schema, value: Json, setting: Setting): Json | undefined {
  const options = alternatives(schema, setting.root);
  const form = alternativeFor(options, value);
  if (!form) {
    const foreign = options.some(
      (option) => option.enum?.includes(String(value)) && !choicesOf(option, setting.model)?.includes(String(value)),
    );
    return foreign ? undefined : value;
  }
  if (!applies(form, setting)) return undefined;
  if (Array.isArray(value)) {
    const items = value.map((item) => pruned(form.items ?? {}, item, setting));
    return items.includes(undefined) ? undefined : (items as Json[]);
  }
  const entries = Object.entries(value as JsonObject).map(([key, item]) => {
    const property = form.properties?.[key];
    if (!property || item === undefined || property["x-hidden"]) return [key, item];
    return [key, applies(property, setting) ? pruned(property, item, setting) : undefined];
  });
  return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}

const GRID_KEYS = { metres: ["x", "y"], degrees: ["lon", "lat", "cell"] };

/** A grid is in metres or in degrees, so beginning to give it one way drops the other. */
function withOneKindOfGrid(before: JsonObject, after: JsonObject): JsonObject {
  const has = (job: JsonObject, keys: string[]) => keys.some((key) => valueAt(job, `/grid/${key}`) !== undefined);
  const { metres, degrees } = GRID_KEYS;
  if (!has(after, metres) || !has(after, degrees) || has(before, metres) === has(before, degrees)) return after;
  return (has(before, metres) ? metres : degrees).reduce(
    (job, key) => withValue(job, `/grid/${key}`, undefined),
    after,
  );
}

/** The job after an edit in the form. If that changed its medium or axes, the rest is made to fit. */
export function reconciled(root: Schema, before: JsonObject, edited: JsonObject): JsonObject {
  const after = withOneKindOfGrid(before, edited);
  const [old, now] = [settingOf(root, before), settingOf(root, after)];
  if (old.model === now.model && old.dims <= now.dims) return after;
  const once = pruned(root, after, now) as JsonObject;
  // Water has no z axis, whose loss takes more keys with it.
  const job = pruned(root, once, settingOf(root, once)) as JsonObject;
  const needed = Object.entries(root.properties?.model?.properties ?? {}).flatMap(([key, property]) =>
    property["x-model"] === now.model && property.default === undefined && property.examples
      ? [[key, property.examples?.[0]]]
      : [],
  );
  const model = job.model as JsonObject;
  return { ...job, model: { ...model, ...Object.fromEntries(needed), ...model } };
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** What is typed in a box, as a value. What makes no sense stays text, for the server to explain. */
export function parseEntry(text: string, options: readonly Schema[]): Json | undefined {
  const trimmed = text.trim();
  if (options.every((option) => option.type === "string")) return text || undefined;
  if (trimmed === "") return undefined;
  if (NUMBER.test(trimmed) && Number.isFinite(Number(trimmed))) return Number(trimmed);
  try {
    return /^[[{]/.test(trimmed) ? JSON.parse(trimmed) : trimmed;
  } catch {
    return trimmed;
  }
}

export function entryText(value: Json | undefined): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}
