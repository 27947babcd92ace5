import { useRef, useState } from "preact/hooks";
import { get, send } from "../api/client";
import type { InputFile } from "../api/types";
import { type Loaded, useLoad } from "../api/useLoad";
import { Store, useStore } from "../lib/store";
import { Button } from "../ui/controls";
import { attempt } from "../ui/toasts";

const revision = new Store(0);

export function filesChanged(): void {
  revision.set(revision.value + 1);
}

export function useFiles(): Loaded<InputFile[]> {
  return useLoad(useStore(revision), async () => (await get<{ files: InputFile[] }>("files")).files);
}

/** The server's messages name a file by its id, and users know it by its name. */
export function useFileNames(): (message: string) => string {
  const files = useFiles().value ?? [];
  return (message) => files.reduce((text, { id, name }) => text.replaceAll(id, () => name || id), message);
}

async function upload(file: File): Promise<InputFile> {
  const stored = await send<InputFile>("POST", "files", { body: file, query: { name: file.name.slice(0, 200) } });
  filesChanged();
  return stored;
}

interface Props {
  onUploaded?: (file: InputFile) => void;
  kind?: string;
  children: string;
}

export function UploadButton({ onUploaded, kind, children }: Props) {
  const input = useRef<HTMLInputElement>(null);
  const [busy, setBusy] = useState(false);
  const chosen = async (element: HTMLInputElement) => {
    const [file] = element.files ?? [];
    if (!file) return;
    setBusy(true);
    await attempt(async () => {
      const stored = await upload(file);
      onUploaded?.(stored);
    });
    setBusy(false);
    // So that the same file, mended, can be chosen again.
    element.value = "";
  };
  return (
    <>
      <Button icon="upload" kind={kind} disabled={busy} onClick={() => input.current?.click()}>
        {busy ? "Uploading…" : children}
      </Button>
      <input ref={input} type="file" hidden onChange={(event) => chosen(event.currentTarget)} />
    </>
  );
}
