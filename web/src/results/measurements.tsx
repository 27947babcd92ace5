/** A column of an uploaded table, laid over a gauge. */
import { get, path } from "../api/client";
import type { FileTable } from "../api/types";
import { useLoad } from "../api/useLoad";
import { numbersIn, type Params, setParams } from "../app/router";
import { UploadButton, useFiles } from "../files/uploads";
import type { Curve } from "../plot/lines";
import { NumberBox, Select } from "../ui/controls";
import { setNumbers } from "./figure";

const ADJUSTMENTS = [
  { name: "shift", label: "Time shift (s)", neutral: 0 },
  { name: "factor", label: "Multiply by", neutral: 1 },
  { name: "offset", label: "Add", neutral: 0 },
] as const;

/** The curve, if a file is chosen, and the controls to choose and adjust it. */
export function useMeasurements(params: Params, gauge: string | undefined) {
  const { measured } = params;
  const files = useFiles().value?.filter((file) => file.description.kind === "table" || file.id === measured) ?? [];
  const loaded = useLoad(measured, async () => (measured ? get<FileTable>(path`files/${measured}/table`) : undefined));
  const [time, ...columns] = loaded.value?.columns ?? [];
  const names = columns.map((column, index) => column.name ?? `column ${index + 2}`);
  const namesake = names.findIndex((name) => name.toLowerCase() === gauge?.toLowerCase());
  const asked = Number(params.column) - 2;
  const index = asked in columns ? asked : Math.max(0, namesake);
  const amounts = ADJUSTMENTS.map(({ name, neutral }) => numbersIn(params[name], 1)?.[0] ?? neutral);
  const [shift = 0, factor = 1, offset = 0] = amounts;

  const curve = (): Curve[] => {
    const values = columns[index]?.values;
    if (!time || !values) return [];
    const points = time.values
      .flatMap((t, row) => (t === null ? [] : { t, value: values[row] ?? Number.NaN }))
      .sort((a, b) => a.t - b.t);
    return [
      {
        name: `measured: ${names[index]}`,
        x: points.map(({ t }) => t + shift),
        y: points.map(({ value }) => factor * value + offset),
        style: "dots",
      },
    ];
  };
  // The measurements are of one gauge, so the others leave the plot.
  const choose = (id: string) => setParams({ measured: id, column: undefined, gauge });
  const controls = (
    <>
      <span class="inline">
        <Select
          label="Measurements"
          value={measured ?? ""}
          choices={[["", "none"], ...files.map((file) => [file.id, file.name || file.id] as const)]}
          onChange={choose}
        />
        <UploadButton onUploaded={(file) => choose(file.id)}>Upload</UploadButton>
      </span>
      {columns.length > 0 && (
        <>
          <Select
            label="Column"
            value={String(index + 2)}
            choices={names.map((name, i) => [String(i + 2), name])}
            onChange={(column) => setParams({ column })}
          />
          {ADJUSTMENTS.map(({ name, label }, i) => (
            <NumberBox
              key={name}
              label={label}
              value={amounts[i] ?? 0}
              onChange={(amount) => setNumbers(name, [amount])}
            />
          ))}
        </>
      )}
    </>
  );
  return { loaded, curve, controls };
}
