import assert from "node:assert/strict";

/** Fails for NaN and undefined too. */
export function assertNear(actual: number | undefined, expected: number, tolerance: number): void {
  assert.ok(
    Math.abs((actual ?? Number.NaN) - expected) <= tolerance,
    `${actual} is not within ${tolerance} of ${expected}`,
  );
}
