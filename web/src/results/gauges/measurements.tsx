/** An uploaded table of measurements, with the controls to choose it and to align its clock, scale and datum. */
import { get, path } from "../../api/client";
import type { FileTable } from "../../api/types";
import { useLoad } from "../../api/useLoad";
import { numbersIn, type Params, setParams } from "../../app/router";
import { UploadButton, useFiles } from "../../files/uploads";
import { NumberBox, Select } from "../../ui/controls";
import { setNumbers } from "../figure";
import { pairColumns } from "./columns";
import type { Series } from "./records";

const ADJUSTMENTS = [
  { name: "shift", label: "Time shift (s)", neutral: 0 },
  { name: "factor", label: "Multiply by", neutral: 1 },
  { name: "offset", label: "Add", neutral: 0 },
] as const;

/** Stands for the shift in the address until it has been fitted. */
const FIT = "fit";

/** The most that the server sends. */
const MOST_ROWS = 100_000;

/** `only` is the gauge on show, if there is just one; its column can then be chosen. */
export function useMeasurements(params: Params, gauges: readonly string[], only: string | undefined) {
  const { measured } = params;
  const files = useFiles().value?.filter((file) => file.description.kind === "table" || file.id === measured) ?? [];
  const loaded = useLoad(measured, async () =>
    measured ? get<FileTable>(path`files/${measured}/table`, { rows: MOST_ROWS }) : undefined,
  );
  const [time, ...columns] = loaded.value?.columns ?? [];
  const names = columns.map((column, index) => column.name ?? `column ${index + 2}`);
  const paired = pairColumns(
    gauges,
    columns.map((column) => column.name ?? ""),
  );
  const asked = Number(params.column) - 2;
  const columnOf = (gauge: string) => {
    const index = paired[gauges.indexOf(gauge)] ?? -1;
    return only === undefined ? index : asked in columns ? asked : Math.max(0, index);
  };
  const amounts = ADJUSTMENTS.map(({ name, neutral }) => numbersIn(params[name], 1)?.[0] ?? neutral);
  const [shift = 0, factor = 1, offset = 0] = amounts;

  /** On the file's own clock. */
  const seriesOf = (gauge: string): (Series & { name: string }) | undefined => {
    const values = columns[columnOf(gauge)]?.values;
    if (!time || !values) return undefined;
    const points = time.values
      .flatMap((t, row) => (t === null ? [] : { t, value: values[row] ?? Number.NaN }))
      .sort((a, b) => a.t - b.t);
    return {
      name: `measured: ${names[columnOf(gauge)]}`,
      x: points.map(({ t }) => t),
      y: points.map(({ value }) => factor * value + offset),
    };
  };

  const choose = (id: string) => setParams({ measured: id, column: undefined, shift: id ? FIT : undefined });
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
      {columns.length > 0 && only !== undefined && (
        <Select
          label="Column"
          value={String(columnOf(only) + 2)}
          choices={names.map((name, i) => [String(i + 2), name])}
          onChange={(column) => setParams({ column })}
        />
      )}
      {columns.length > 0 &&
        ADJUSTMENTS.map(({ name, label }, i) => (
          <NumberBox
            key={name}
            label={label}
            value={amounts[i] ?? 0}
            onChange={(amount) => setNumbers(name, [amount])}
          />
        ))}
    </>
  );
  const measuredGauges = gauges.filter((_, index) => (paired[index] ?? -1) >= 0);
  return { loaded, controls, seriesOf, shift, measuredGauges, awaitsFit: params.shift === FIT };
}
