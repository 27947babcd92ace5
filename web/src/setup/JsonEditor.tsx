import type { RefObject } from "preact";

interface Props {
  text: string;
  /** What is wrong, by line number. */
  faults: { line: number; detail: string }[];
  input: RefObject<HTMLTextAreaElement | null>;
  onChange: (text: string) => void;
}

/** A text box over a copy of its lines, which sizes it, numbers them and marks the wrong ones. */
export function JsonEditor({ text, faults, input, onChange }: Props) {
  const lines = text.split("\n").map((line, index) => ({ line, number: index + 1 }));
  return (
    <div class="json-editor">
      <ol aria-hidden="true">
        {lines.map(({ line, number }) => (
          <li key={number} class={faults.some((fault) => fault.line === number) ? "wrong" : undefined}>
            <span>{line || " "}</span>
          </li>
        ))}
      </ol>
      <textarea
        ref={input}
        aria-label="The job as JSON"
        aria-invalid={faults.length > 0}
        value={text}
        spellcheck={false}
        autocapitalize="none"
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </div>
  );
}
