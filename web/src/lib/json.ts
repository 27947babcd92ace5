export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json | undefined;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The keys of an RFC 6901 pointer. */
export function keysOf(pointer: string): string[] {
  return pointer
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

export function childPointer(pointer: string, key: string | number): string {
  return `${pointer}/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

export function valueAt(root: Json | undefined, pointer: string): Json | undefined {
  return keysOf(pointer).reduce<Json | undefined>((value, key) => {
    if (Array.isArray(value)) return value[Number(key)];
    return isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  }, root);
}

/** A copy of `object` with `key` set in its old place, or removed if `value` is undefined. */
export function withKey(object: JsonObject, key: string, value: Json | undefined): JsonObject {
  return Object.fromEntries(Object.entries({ ...object, [key]: value }).filter(([, entry]) => entry !== undefined));
}

/** A copy of `root` with the value at `pointer` replaced. Objects that are missing on the way are made. */
export function withValue(root: JsonObject, pointer: string, value: Json | undefined): JsonObject {
  const replaced = (parent: Json | undefined, [key, ...rest]: string[]): Json | undefined => {
    if (key === undefined) return value;
    // Not Array.with, which Debian's Node 18 lacks when it runs the tests.
    if (Array.isArray(parent))
      return parent.map((item, i) => (i === Number(key) ? (replaced(item, rest) ?? null) : item));
    const object = isObject(parent) ? parent : {};
    return withKey(object, key, replaced(object[key], rest));
  };
  return replaced(root, keysOf(pointer)) as JsonObject;
}

export function listAt(root: Json | undefined, pointer: string): Json[] {
  const value = valueAt(root, pointer);
  return Array.isArray(value) ? value : [];
}

export function numberAt(root: Json | undefined, pointer: string): number | undefined {
  const value = valueAt(root, pointer);
  return typeof value === "number" ? value : undefined;
}

/** Indented JSON in which whatever fits on a line stays on one. */
export function prettyJson(value: Json | undefined, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  const inner = `${indent}  `;
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const parts = Array.isArray(value)
    ? value.map((item) => prettyJson(item, inner))
    : Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${prettyJson(item, inner)}`);
  const line = `${open}${parts.join(", ")}${close}`;
  if (parts.length === 0 || (indent && line.length + indent.length <= 72 && !line.includes("\n"))) return line;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}
