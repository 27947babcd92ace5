import type { ComponentChildren } from "preact";
import { explain } from "../api/client";
import { href } from "../app/router";

/** Why something failed; nothing if it did not. */
export function Problem({ error }: { error: unknown }) {
  return error === undefined ? null : (
    <p class="notice error" role="alert">
      {explain(error)}
    </p>
  );
}

export function Failure({ heading, error }: { heading: string; error: unknown }) {
  return (
    <div class="empty">
      <h1>{heading}</h1>
      <p>{explain(error)}</p>
      <a class="button" href={href("jobs")}>
        Go to the jobs
      </a>
    </div>
  );
}

export function Waiting({ children = "Loading…" }: { children?: ComponentChildren }) {
  return (
    <div class="empty waiting" role="status">
      <span class="spinner" />
      <p>{children}</p>
    </div>
  );
}

/** Named values; those that are undefined or false are left out. */
export function Facts({ facts, class: kind = "facts" }: { facts: Record<string, ComponentChildren>; class?: string }) {
  const given = Object.entries(facts).filter(([, value]) => value !== undefined && value !== false);
  return (
    <dl class={kind}>
      {given.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
