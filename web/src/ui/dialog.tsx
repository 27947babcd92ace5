import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Store, useStore } from "../lib/store";
import { Button } from "./controls";
import { Form } from "./Form";
import { toast } from "./toasts";

interface Dialog {
  title: string;
  body: ComponentChildren;
  /** The main button, which closes the dialog unless `run` throws. Without it there is only "Close". */
  action?: { label: string; danger?: boolean; run: (entries: Record<string, string>) => unknown };
  wide?: boolean;
}

const open = new Store<Dialog | undefined>(undefined);

export function showDialog(dialog: Dialog): void {
  open.set(dialog);
}

export function confirmRemoval(title: string, body: string, label: string, run: () => unknown): void {
  showDialog({ title, body: <p>{body}</p>, action: { label, danger: true, run } });
}

export function askName(title: string, name: string, run: (name: string) => unknown): void {
  const body = (
    <label class="stacked">
      Name <input name="name" defaultValue={name} required maxLength={200} />
    </label>
  );
  showDialog({ title, body, action: { label: "Rename", run: (entries) => run(entries.name ?? "") } });
}

export function Code({ text, label }: { text: string; label: string }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <section class="code" tabIndex={0} aria-label={label}>
      <pre>{text}</pre>
    </section>
  );
}

export function showText(title: string, note: ComponentChildren, text: string): void {
  const run = async () => {
    if (!navigator.clipboard) throw new Error("The browser allows no copying here. Select the text and copy it.");
    await navigator.clipboard.writeText(text);
    toast("Copied.");
  };
  const body = [note && <p key="note">{note}</p>, <Code key="text" text={text} label={`${title}: text`} />];
  showDialog({ title, wide: true, body, action: { label: "Copy", run } });
}

/** Copies `text`, or shows it where the browser forbids that. */
export async function copyText(what: string, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast(`${what} copied.`);
  } catch {
    showText(what, undefined, text);
  }
}

function OpenDialog({ dialog }: { dialog: Dialog }) {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    if (!element.current?.open) element.current?.showModal();
  }, [dialog]);
  // An action may have opened the next dialog, which then stays.
  const close = () => open.value === dialog && element.current?.close();
  const { title, body, action, wide } = dialog;
  const submit = async (entries: Record<string, string>) => {
    await action?.run(entries);
    close();
  };
  return (
    <dialog ref={element} class={wide ? "wide" : undefined} aria-label={title} onClose={() => open.set(undefined)}>
      <h2>{title}</h2>
      <Form
        key={title}
        onSubmit={submit}
        label={action?.label}
        danger={action?.danger}
        beside={<Button onClick={close}>{action && !wide ? "Cancel" : "Close"}</Button>}
      >
        {body}
      </Form>
    </dialog>
  );
}

export function DialogHost() {
  const dialog = useStore(open);
  return dialog ? <OpenDialog dialog={dialog} /> : null;
}
