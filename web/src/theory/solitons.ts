/** Exact solitary waves of the unrelaxed models. */
import { interpolate } from "../plot/raster";

export interface SolitaryWave {
  speed: number;
  /** The rise of surface or pressure, and the velocity, at a distance from the crest. */
  at(distance: number): { level: number; velocity: number };
}

/** h = h0 + A sech²(κξ), with κ² = 3A / (4 h0² (h0 + A)) and D² = g (h0 + A). */
export function waterSoliton(gravity: number, depth: number, amplitude: number): SolitaryWave {
  const speed = Math.sqrt(gravity * (depth + amplitude));
  const kappa = Math.sqrt((3 * amplitude) / (4 * depth * depth * (depth + amplitude)));
  return {
    speed,
    at(distance) {
      const level = amplitude / Math.cosh(kappa * distance) ** 2;
      return { level, velocity: (speed * level) / (depth + level) };
    },
  };
}

export interface Mixture {
  liquidDensity: number;
  gasDensity: number;
  gamma: number;
  radius: number;
  voidFraction: number;
  pressure: number;
}

/**
 * With v = 1/ρ and mass flux m: p = p0 − m² (v − v0), and β Q̇²/2 = m² (v − v0)²/2 − p0 (v − v0) − (ε − ε0),
 * where Q̇ = −m v Q_x. The crest, where the right side vanishes, fixes m; quadrature in R then gives x.
 */
export function bubbleSoliton(mixture: Mixture, amplitude: number): SolitaryWave {
  const { liquidDensity, gasDensity, gamma, radius, voidFraction, pressure } = mixture;
  const density = (1 - voidFraction) * liquidDensity + voidFraction * gasDensity;
  const gasVolume = voidFraction / density;
  const beta = (3 * gasVolume * liquidDensity) / radius ** 3;
  // As functions of s = 1 − R/R0: the loss of volume v0 − v, and the work stored, ε − ε0 − p0 (v0 − v).
  const squeeze = (s: number) => -gasVolume * Math.expm1(3 * Math.log1p(-s));
  const stored = (s: number) =>
    (pressure * gasVolume * Math.expm1(3 * (1 - gamma) * Math.log1p(-s))) / (gamma - 1) - pressure * squeeze(s);

  let [low, crest] = [0, 1];
  for (let i = 0; i < 60; i++) {
    const middle = (low + crest) / 2;
    if ((2 * stored(middle)) / squeeze(middle) < amplitude) low = middle;
    else crest = middle;
  }
  const flux = Math.sqrt(amplitude / squeeze(crest));

  // s = crest sech²θ takes out the singularity at the crest and follows the exponential tail.
  const [step, steps] = [0.002, 3500];
  const shrinkage = (theta: number) => crest / Math.cosh(theta) ** 2;
  const distances = [0];
  const losses = [squeeze(crest)];
  for (let k = 0; k < steps; k++) {
    const theta = (k + 0.5) * step;
    const s = shrinkage(theta);
    const rate = Math.sqrt((flux ** 2 * squeeze(s) ** 2 - 2 * stored(s)) / beta);
    const dQ = radius ** 2.5 * (1 - s) ** 1.5 * 2 * s * Math.tanh(theta) * step;
    distances.push((distances[k] as number) + (flux * (1 / density - squeeze(s)) * dQ) / rate);
    losses.push(squeeze(shrinkage((k + 1) * step)));
  }
  return {
    speed: flux / density,
    at(distance) {
      const loss = interpolate(distances, losses, Math.abs(distance)) || 0;
      return { level: flux ** 2 * loss, velocity: flux * loss };
    },
  };
}
