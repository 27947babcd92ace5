/** Routes live after the #, so the server needs no rules for them and any URL prefix works. */
import { useEffect } from "preact/hooks";
import { type Query, queryString } from "../api/client";
import { Store } from "../lib/store";

export type Params = Record<string, string | undefined>;

export interface Route {
  parts: string[];
  params: Params;
  /** Counts navigations, but not changes of `params` in place. */
  visit: number;
}

function parse(visit: number): Route {
  const [, where = "", query] = location.hash.match(/^#?\/?([^?]*)\??(.*)$/) ?? [];
  return { parts: where.split("/").filter(Boolean), params: Object.fromEntries(new URLSearchParams(query)), visit };
}

export const route = new Store(parse(0));
let writing: ReturnType<typeof setTimeout> | undefined;

export function followAddress(): void {
  addEventListener("hashchange", () => {
    clearTimeout(writing);
    route.set(parse(route.value.visit + 1));
  });
}

export function href(where: string, query: Query = {}): string {
  return `#/${where}${queryString(query)}`;
}

export function go(where: string, query: Query = {}, { replace = false } = {}): void {
  clearTimeout(writing);
  history[replace ? "replaceState" : "pushState"](null, "", href(where, query));
  route.set(parse(route.value.visit + 1));
}

/** The whole address of what is on the screen, with `changes`. */
export function currentLink(changes: Params = {}): string {
  return new URL(href(route.value.parts.join("/"), { ...route.value.params, ...changes }), location.href).href;
}

/** Changes parameters in place; undefined removes one. */
export function setParams(changes: Params): void {
  route.set({ ...route.value, params: { ...route.value.params, ...changes } });
  // Browsers limit how often a page may rewrite its address, and a drag would exceed that.
  const from = location.hash;
  clearTimeout(writing);
  writing = setTimeout(() => location.hash === from && history.replaceState(null, "", currentLink()), 200);
}

/** Exactly `count` numbers with commas between, or else undefined. */
export function numbersIn(text: string | undefined, count: number): number[] | undefined {
  const numbers = text?.split(",").map(Number.parseFloat);
  return numbers?.length === count && numbers.every(Number.isFinite) ? numbers : undefined;
}

export function numbersParam(numbers: readonly number[] | undefined): string | undefined {
  return numbers?.map((value) => Number(value.toPrecision(9))).join(",");
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Undular`;
  }, [title]);
}
