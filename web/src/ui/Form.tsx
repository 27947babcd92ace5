import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Problem } from "./notices";

interface Props {
  onSubmit: (entries: Record<string, string>, form: HTMLFormElement) => unknown;
  /** Of the button that submits. */
  label?: string;
  danger?: boolean;
  beside?: ComponentChildren;
  children: ComponentChildren;
}

/** A form that submits once at a time, and keeps its entries and says why when that fails. */
export function Form({ onSubmit, label, danger, beside, children }: Props) {
  const [state, setState] = useState<{ busy?: boolean; error?: unknown }>({});
  const submit = async (form: HTMLFormElement) => {
    if (state.busy) return;
    setState({ busy: true });
    try {
      await onSubmit(Object.fromEntries([...new FormData(form)].map(([key, value]) => [key, String(value)])), form);
      setState({});
    } catch (error) {
      setState({ error });
    }
  };
  return (
    <form
      class="form"
      onSubmit={(event) => {
        event.preventDefault();
        void submit(event.currentTarget);
      }}
    >
      {children}
      <Problem error={state.error} />
      <div class="buttons">
        {beside}
        {label && (
          <button type="submit" class={danger ? "danger" : "primary"} aria-disabled={state.busy}>
            {label}
          </button>
        )}
      </div>
    </form>
  );
}
