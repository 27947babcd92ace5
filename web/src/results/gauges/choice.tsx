/** Which gauges a figure shows, and their records. */

import { useLayoutEffect } from "preact/hooks";
import { useLoad } from "../../api/useLoad";
import { setParams } from "../../app/router";
import { Button, Select } from "../../ui/controls";
import { Problem } from "../../ui/notices";
import { type FigureProps, setNumbers } from "../figure";
import { useMeasurements } from "./measurements";
import { bestShift } from "./misfit";
import { gaugeFields, gaugesOf, gaugeVersion, loadGauge } from "./records";

/** More lines than colours cannot be told apart, nor more panels than this read. */
const MOST_TOGETHER = 8;
const MOST_PANELS = 24;

export function useGauges({ runs, params }: FigureProps) {
  const fields = gaugeFields(runs);
  const field = fields.find((name) => name === params.reading) ?? fields[0] ?? "";
  const gauged = runs.filter((run) => gaugesOf(run, field).length > 0);
  const names = [...new Set(gauged.flatMap((run) => gaugesOf(run, field)))];
  const offerAll = names.length > 1 && (Boolean(params.measured) || names.length * gauged.length <= MOST_TOGETHER);
  const only = names.find((name) => name === params.gauge) ?? (offerAll ? undefined : names[0]);
  const measurements = useMeasurements(params, names, only);
  const shown =
    only !== undefined ? [only] : params.measured ? measurements.measuredGauges.slice(0, MOST_PANELS) : names;
  const records = useLoad([gauged.map(gaugeVersion), shown, field], () =>
    Promise.all(
      gauged.flatMap((run) =>
        gaugesOf(run, field)
          .filter((gauge) => shown.includes(gauge))
          .map(async (gauge) => ({ run, gauge, ...(await loadGauge(run, gauge, field)) })),
      ),
    ),
  );
  const controls = (
    <>
      <Select
        label="Gauge"
        value={only ?? ""}
        choices={[...(offerAll ? [["", "all"] as const] : []), ...names.map((name) => [name, name] as const)]}
        onChange={(gauge) => setParams({ gauge, column: undefined })}
      />
      {fields.length > 1 && (
        <Select
          label="Reading"
          value={field}
          choices={fields.map((name) => [name, name])}
          onChange={(reading) => setParams({ reading })}
        />
      )}
      {measurements.controls}
      {params.measured && <Button onClick={() => fitShift()}>Fit the shift</Button>}
      <Problem error={measurements.loaded.error} />
    </>
  );
  const loaded = { ...records, pending: records.pending || measurements.loaded.pending };
  // Among several runs, the measurements are held against the first.
  const pairs = () =>
    shown.flatMap((name) => {
      const [computed, measured] = [records.value?.find(({ gauge }) => gauge === name), measurements.seriesOf(name)];
      return computed && measured ? { computed, measured } : [];
    });
  const fitShift = () => setNumbers("shift", [bestShift(pairs()) ?? 0]);
  useLayoutEffect(() => {
    if (measurements.awaitsFit && !loaded.pending) fitShift();
  });
  // Measurements get a panel for each gauge. Without them, the gauges share one.
  const panels = params.measured && shown.length > 0 ? shown.map((gauge) => [gauge]) : [shown];
  return { loaded, controls, measurements, field, panels, pairs };
}

/** What the plots of a figure are rebuilt for. A zoom is not among it. */
export function gaugeSettings(
  { params, title }: FigureProps,
  { loaded, measurements }: ReturnType<typeof useGauges>,
): unknown[] {
  return [loaded.value, measurements.loaded.value, title, JSON.stringify({ ...params, t: undefined, f: undefined })];
}
