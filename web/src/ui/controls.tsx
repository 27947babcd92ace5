import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import { Icon, type IconName } from "./Icon";
import { attempt } from "./toasts";

interface ButtonProps {
  onClick: () => unknown;
  icon?: IconName;
  /** For a button whose text does not say enough, or that has none. */
  label?: string;
  kind?: string;
  disabled?: boolean;
  children?: ComponentChildren;
}

/** A button that ignores clicks while its action runs, and reports the action's failure. */
export function Button({ onClick, icon, label, kind, disabled, children }: ButtonProps) {
  const [busy, setBusy] = useState(false);
  const click = async () => {
    if (busy || disabled) return;
    setBusy(true);
    await attempt(onClick);
    setBusy(false);
  };
  return (
    <button
      type="button"
      class={kind}
      aria-label={label}
      title={children ? undefined : label}
      aria-disabled={disabled || busy}
      onClick={click}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

/** A value with the text that stands for it. */
export type Choice<T> = readonly [value: T, text: string];

interface ChoiceProps<T> {
  label: string;
  value: T;
  choices: readonly Choice<T>[];
  onChange: (value: T) => void;
}

export function Select<T extends string>({
  label,
  value,
  choices,
  onChange,
  bare,
}: ChoiceProps<T> & { bare?: boolean }) {
  const id = useId();
  return (
    <span class="inline">
      <label for={id} class={bare ? "unseen" : undefined}>
        {label}
      </label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
        {choices.map(([choice, text]) => (
          <option key={choice} value={choice}>
            {text}
          </option>
        ))}
      </select>
    </span>
  );
}

export function Tabs<T extends string>({ label, value, choices, onChange }: ChoiceProps<T>) {
  return (
    <fieldset class="tabs" aria-label={label}>
      {choices.map(([choice, text]) => (
        <button key={choice} type="button" aria-pressed={choice === value} onClick={() => onChange(choice)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}

export function Checkbox({
  label,
  checked,
  onChange,
}: {
  label: string;
  checked: boolean;
  onChange: (on: boolean) => void;
}) {
  return (
    <label class="inline">
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

/** A number that takes effect on Enter or on leaving the box. */
export function NumberBox({
  label,
  value,
  onChange,
}: {
  label: string;
  value: number;
  onChange: (value: number) => void;
}) {
  const [typed, setTyped] = useState<string>();
  const commit = () => {
    const number = Number(typed?.trim().replace(",", ".") || Number.NaN);
    if (Number.isFinite(number)) onChange(number);
    setTyped(undefined);
  };
  const text = typed ?? String(Number(value.toPrecision(Math.abs(value) < 1e5 ? 7 : 9)));
  return (
    <label class="inline">
      {label}
      <input
        class="number"
        style={{ minWidth: `${text.length + 3}ch` }}
        value={text}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onBlur={commit}
        onKeyDown={(event) => event.key === "Enter" && commit()}
      />
    </label>
  );
}
