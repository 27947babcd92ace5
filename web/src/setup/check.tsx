/** What the server says of a job before it runs. */
import { useRef } from "preact/hooks";
import { send } from "../api/client";
import type { Check, ResolvedJob } from "../api/types";
import { useLoad } from "../api/useLoad";
import { formatBytes, formatCount, formatDuration, formatNumber } from "../lib/format";
import { useSettled } from "../lib/hooks";
import { type JsonObject, valueAt } from "../lib/json";
import { Facts } from "../ui/notices";
import { isUnder } from "./fields";
import { loadHoles, loadSite } from "./site";
import { parseJob } from "./syntax";

const TYPING_PAUSE_MILLISECONDS = 250;

/** The verdict on the text once typing pauses, and the site of the last job that could be drawn. */
export function useCheck(text: string) {
  const settled = useSettled(text, TYPING_PAUSE_MILLISECONDS);
  const passed = useRef<{ job: JsonObject; resolved: ResolvedJob; check: Check } | undefined>(undefined);
  const { value, error, pending } = useLoad(settled, async () => {
    const { job } = parseJob(settled);
    if (!job) return undefined;
    const check = await send<Check>("POST", "jobs/check", { body: settled, query: { lenient: 1 } });
    if (check.job && check.errors.length === 0) passed.current = { job, resolved: check.job, check };
    return { job, check };
  });
  const bedIsFile = typeof valueAt(value?.job, "/model/bed") === "object";
  const badBed =
    bedIsFile && value?.check.errors.some(({ pointer }) => isUnder(pointer, "/model/bed")) ? value.job : undefined;
  const last = passed.current;
  const drawn = [badBed, last?.job].map(
    (job) =>
      job &&
      ["/model/type", "/model/bed", "/model/void_fraction", "/model/rest_pressure", "/grid", "/initial"].map(
        (pointer) => valueAt(job, pointer),
      ),
  );
  const site = useLoad(
    drawn,
    async () => (badBed && (await loadHoles(badBed))) || (last && loadSite(last.job, last.resolved)),
  );
  return { check: value?.check, error, fresh: !pending && settled === text, passed: last, site };
}

/** The verdict on all the jobs of a sweep together. */
export function useSweepCheck(body: string | undefined): Check | undefined {
  const settled = useSettled(body, TYPING_PAUSE_MILLISECONDS);
  const { value } = useLoad(settled, async () =>
    settled ? send<Check>("POST", "sweeps/check", { body: settled, query: { lenient: 1 } }) : undefined,
  );
  return body ? value : undefined;
}

export function Estimate({ check, sweep }: { check: Check | undefined; sweep: Check | undefined }) {
  const [one, all] = [check?.estimate, (sweep ?? check)?.estimate];
  return (
    <Facts
      class="estimate"
      facts={{
        [sweep ? "Time, in all" : "Time"]: all ? formatDuration(all.wall_seconds) : "–",
        Memory: all ? formatBytes(all.memory_bytes) : "–",
        Disk: all ? formatBytes(all.disk_bytes) : "–",
        Method: check?.job?.scheme.method ?? "–",
        Steps: one ? formatCount(one.steps) : "–",
        "λ (m²/s²)": formatNumber(one?.lambda, 3),
      }}
    />
  );
}
