import { type Json, valueAt } from "../lib/json";
import { Button, Select } from "../ui/controls";
import { entryText } from "./schema";
import { leafPointers, type SweepRow } from "./sweep";

interface Props {
  rows: SweepRow[];
  /** The job with its defaults, so that they can be varied too. */
  job: Json;
  onChange: (rows: SweepRow[]) => void;
}

export function SweepEditor({ rows, job, onChange }: Props) {
  const pointers = leafPointers(job).filter(
    (pointer) => !/^\/(name|description|output\/(fields|gauges))/.test(pointer),
  );
  const rowFor = (pointer: string) => ({ pointer, values: entryText(valueAt(job, pointer)) });
  const unused = ["/model/lambda", "/grid/x/cells", ...pointers].find(
    (pointer) => !rows.some((row) => row.pointer === pointer),
  );
  return (
    <fieldset class="card padded sweep">
      <legend>Sweep</legend>
      <p class="help">List several values for a key, with commas between, to run a job for every combination.</p>
      {[...rows.entries()].map(([index, row]) => (
        <div key={index} class="control">
          <Select
            bare
            label={`Key ${index + 1}`}
            value={row.pointer}
            choices={[...new Set([...pointers, row.pointer])].map((pointer) => [pointer, pointer])}
            onChange={(pointer) => onChange(rows.with(index, rowFor(pointer)))}
          />
          <input
            aria-label={`Values of ${row.pointer}`}
            value={row.values}
            spellcheck={false}
            onInput={(event) => onChange(rows.with(index, { ...row, values: event.currentTarget.value }))}
          />
          <Button
            kind="quiet"
            icon="close"
            label={`Stop varying ${row.pointer}`}
            onClick={() => onChange(rows.toSpliced(index, 1))}
          />
        </div>
      ))}
      {unused && (
        <Button icon="plus" onClick={() => onChange([...rows, rowFor(unused)])}>
          Vary a key
        </Button>
      )}
    </fieldset>
  );
}
