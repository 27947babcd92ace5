import { Store } from "../lib/store";

const KEY = "undular-theme";
const system = matchMedia("(prefers-color-scheme: dark)");

export const darkTheme = new Store(false);

function apply(): void {
  const dark = (localStorage.getItem(KEY) ?? (system.matches ? "dark" : "light")) === "dark";
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  darkTheme.set(dark);
}

/** Switching back to the system's theme follows the system again. */
export function toggleTheme(): void {
  if (darkTheme.value !== system.matches) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, darkTheme.value ? "light" : "dark");
  apply();
}

export function followTheme(): void {
  system.addEventListener("change", apply);
  apply();
}
