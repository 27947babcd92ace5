import { Store } from "../lib/store";
import type { Fault, User } from "./types";

/** Who is logged in: null for nobody, undefined until the server has said. */
export const currentUser = new Store<User | null | undefined>(undefined);

/** A refusal by the server, or with status 0, no answer at all. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly faults: Fault[] = [],
  ) {
    super(detail);
  }

  /** Whether asking again later could succeed. */
  get passing(): boolean {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

export type Query = Record<string, string | number | undefined>;

export function queryString(query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== "");
  const text = new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
  return text && `?${text.replaceAll("%2C", ",").replaceAll("%3A", ":")}`;
}

/** A tag for paths, which escapes what is put into them: path`jobs/${id}`. */
export function path(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

/** Relative to the page, so that a proxy may serve both under any prefix. */
export function apiUrl(route: string, query: Query = {}): string {
  return new URL(`api/v1/${route}${queryString(query)}`, document.baseURI).href;
}

interface Options {
  query?: Query;
  /** A file or a string goes as it is, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

/** The whole body of a successful answer. */
export async function request(
  method: string,
  route: string,
  { query, body, headers }: Options = {},
): Promise<ArrayBuffer> {
  const isFile = body instanceof Blob;
  let response: Response;
  let bytes: ArrayBuffer;
  try {
    response = await fetch(apiUrl(route, query), {
      method,
      body: isFile || typeof body === "string" ? body : JSON.stringify(body),
      headers: {
        "X-Requested-With": "undular",
        ...(body !== undefined && { "Content-Type": isFile ? "application/octet-stream" : "application/json" }),
        ...headers,
      },
    });
    bytes = await response.arrayBuffer();
  } catch {
    throw new ApiError(0, "The server cannot be reached.");
  }
  if (response.ok) return bytes;
  if (response.status === 401 && route !== "session") currentUser.set(null);
  const isProblem = response.headers.get("Content-Type")?.includes("json");
  const problem: { detail?: string; errors?: Fault[] } = isProblem ? JSON.parse(asText(bytes)) : {};
  throw new ApiError(response.status, problem.detail ?? `The server answered ${response.status}.`, problem.errors);
}

export function asText(bytes: ArrayBuffer): string {
  return new TextDecoder().decode(bytes);
}

export async function send<T = null>(method: string, route: string, options?: Options): Promise<T> {
  return JSON.parse(asText(await request(method, route, options)) || "null");
}

export function get<T>(route: string, query?: Query): Promise<T> {
  return send<T>("GET", route, { query });
}

/** A sentence for users, with each fault that the server listed. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const faults = error instanceof ApiError ? error.faults : [];
  const details = faults.filter(({ detail }) => !error.message.includes(detail));
  return [error.message, ...details.map(({ pointer, detail }) => (pointer ? `${pointer}: ${detail}` : detail))].join(
    " ",
  );
}
