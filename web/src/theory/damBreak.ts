/** What modulation theory gives for a dam break from `deep` to `shallow` water. */
export function damBreak(gravity: number, deep: number, shallow: number) {
  const depth = (Math.sqrt(deep) + Math.sqrt(shallow)) ** 2 / 4;
  const jump = deep / shallow - 1;
  return {
    plateau: { depth, velocity: 2 * (Math.sqrt(gravity * depth) - Math.sqrt(gravity * shallow)) },
    /** The height of the leading wave above the shallow water: δ − δ²/12 of that depth, for a jump δ. */
    leadingWave: shallow * (jump - jump ** 2 / 12),
  };
}

/** The shallow-water solution (Stoker's, or Ritter's on a dry bed) as a function of x/t, with deep water at x < 0. */
export function shallowWaterDamBreak(gravity: number, deep: number, shallow: number) {
  const celerity = (depth: number) => Math.sqrt(gravity * depth);
  const velocityAt = (depth: number) => 2 * (celerity(deep) - celerity(depth));
  // The middle depth is where the rarefaction's velocity meets that behind the bore.
  let [low, middle] = [shallow, shallow > 0 ? deep : 0];
  for (let i = 0; i < 60 && shallow > 0; i++) {
    const depth = (low + middle) / 2;
    if (velocityAt(depth) > (depth - shallow) * Math.sqrt((gravity * (depth + shallow)) / (2 * depth * shallow)))
      low = depth;
    else middle = depth;
  }
  const front = shallow > 0 ? (middle * velocityAt(middle)) / (middle - shallow) : velocityAt(0);
  return (speed: number): { depth: number; velocity: number } => {
    if (speed >= front) return { depth: shallow, velocity: 0 };
    const fan = (2 * celerity(deep) - speed) ** 2 / (9 * gravity);
    const depth = Math.min(deep, Math.max(middle, fan));
    return { depth, velocity: velocityAt(depth) };
  };
}
