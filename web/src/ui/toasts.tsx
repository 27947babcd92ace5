import { explain } from "../api/client";
import { Store, useStore } from "../lib/store";
import { Icon } from "./Icon";

interface Toast {
  text: string;
  failed: boolean;
}

const shown = new Store<Toast | undefined>(undefined);

export function toast(text: string): void {
  const message = { text, failed: false };
  shown.set(message);
  setTimeout(() => shown.value === message && shown.set(undefined), 3000);
}

/** Runs an action of the user's. If it fails, the reason stays on the screen until dismissed. */
export async function attempt(action: () => unknown): Promise<void> {
  if (shown.value?.failed) shown.set(undefined);
  try {
    await action();
  } catch (error) {
    shown.set({ text: explain(error), failed: true });
  }
}

export function Toasts() {
  const message = useStore(shown);
  return (
    <div class="toasts" role="status">
      {message && (
        <p class={message.failed ? "toast failed" : "toast"}>
          {message.text}
          <button type="button" class="quiet" aria-label="Dismiss" onClick={() => shown.set(undefined)}>
            <Icon name="close" />
          </button>
        </p>
      )}
    </div>
  );
}
