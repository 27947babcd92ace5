/** The wavelength of small waves, from ω² = g k tanh(k h). */
export function wavelength(gravity: number, depth: number, period: number): number {
  const deep = (((2 * Math.PI) / period) ** 2 * depth) / gravity;
  let kh = deep / Math.sqrt(Math.tanh(deep));
  for (let round = 0; round < 5; round++) kh -= (kh * Math.tanh(kh) - deep) / (Math.tanh(kh) + kh / Math.cosh(kh) ** 2);
  return (2 * Math.PI * depth) / kh;
}

export function groupSpeed(gravity: number, depth: number, period: number): number {
  const crests = wavelength(gravity, depth, period);
  const twiceKh = (4 * Math.PI * depth) / crests;
  return ((crests / period) * (1 + twiceKh / Math.sinh(twiceKh))) / 2;
}
