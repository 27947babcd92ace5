import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Icon, type IconName } from "./Icon";
import { attempt } from "./toasts";

/** An action, or a file to download. */
export type MenuItem = { label: string; danger?: boolean } & ({ run: () => unknown } | { url: string });

interface Props {
  icon: IconName;
  label?: string;
  /** False entries are left out. */
  items: (MenuItem | false)[];
  children?: ComponentChildren;
}

export function Menu({ icon, label, items, children }: Props) {
  const [open, setOpen] = useState(false);
  const root = useRef<HTMLDivElement>(null);
  const close = () => {
    setOpen(false);
    root.current?.querySelector("button")?.focus();
  };

  useEffect(() => {
    if (!open) return;
    const removal = new AbortController();
    const leave = (event: Event) => root.current?.contains(event.target as Node) || setOpen(false);
    const key = (event: KeyboardEvent) => {
      if (event.key === "Escape") close();
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const stops = [...(root.current?.querySelectorAll<HTMLElement>("button, a") ?? [])];
      stops.at((stops.indexOf(document.activeElement as HTMLElement) + step) % stops.length)?.focus();
    };
    document.addEventListener("pointerdown", leave, removal);
    document.addEventListener("focusin", leave, removal);
    document.addEventListener("keydown", key, removal);
    return () => removal.abort();
  }, [open]);

  const entry = (item: MenuItem) => {
    if ("url" in item) {
      return (
        <a href={item.url} download onClick={close}>
          {item.label}
        </a>
      );
    }
    const choose = () => {
      close();
      void attempt(item.run);
    };
    return (
      <button type="button" class={item.danger ? "removes" : undefined} onClick={choose}>
        {item.label}
      </button>
    );
  };

  return (
    <div class="menu" ref={root}>
      <button type="button" aria-label={label} aria-expanded={open} onClick={() => setOpen(!open)}>
        <Icon name={icon} />
        {children}
      </button>
      {open && <ul>{items.map((item) => item && <li key={item.label}>{entry(item)}</li>)}</ul>}
    </div>
  );
}
