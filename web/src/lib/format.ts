/** A number to `digits` significant digits, without trailing zeros; a dash if there is none. */
export function formatNumber(value: number | null | undefined, digits = 4): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e7)) {
    return value
      .toExponential(digits - 1)
      .replace(/\.?0*e/, "e")
      .replace("e+", "e");
  }
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** As many digits as tell apart values `step` from each other. */
export function formatToStep(value: number, step: number): string {
  if (Math.abs(value) < Math.abs(step) * 1e-6) return "0";
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(Math.abs(step)) + 1e-9) + 1;
  return formatNumber(value, Math.min(15, Math.max(1, digits || 1)));
}

export function formatCount(value: number): string {
  return Math.round(value).toLocaleString("en-US");
}

export function formatDuration(seconds: number): string {
  if (seconds < 0.1) return "under 0.1 s";
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  if (seconds < 90) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 90) return `${minutes} min`;
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${formatNumber(seconds / 86400, 2)} days`;
}

export function formatBytes(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB", "PB"];
  const power = Math.min(units.length - 1, Math.max(0, Math.floor(Math.log10(bytes / 0.9995) / 3)));
  return `${formatNumber(bytes / 1000 ** power, 3)} ${units[power]}`;
}

export function formatDate(timestamp: string): string {
  const date = new Date(timestamp);
  const today = date.toDateString() === new Date().toDateString();
  return date.toLocaleString(undefined, { dateStyle: today ? undefined : "medium", timeStyle: "short" });
}

/** CF units as people write them: "m s-1" gives "m/s", and "1" gives nothing. */
export function formatUnits(units: string): string {
  if (units === "1") return "";
  return units
    .replace(/ (\w+)-(\d)/g, "/$1$2")
    .replace(/([a-z])\^?([123])\b/g, (_, unit: string, power: string) => unit + ["", "²", "³"][Number(power) - 1]);
}

export function withUnits(label: string, units: string): string {
  return formatUnits(units) ? `${label} (${formatUnits(units)})` : label;
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}
