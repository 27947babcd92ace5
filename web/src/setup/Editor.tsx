import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { apiUrl, send } from "../api/client";
import type { Check, Fault, Gauge, ResolvedJob } from "../api/types";
import { useLoad } from "../api/useLoad";
import { go } from "../app/router";
import { useFileNames } from "../files/uploads";
import { download, fileName } from "../lib/download";
import { formatBytes, formatCount, formatDuration, formatNumber, plural } from "../lib/format";
import { useSettled } from "../lib/hooks";
import { isObject, type Json, type JsonObject, prettyJson, valueAt } from "../lib/json";
import { Button, Tabs } from "../ui/controls";
import { copyText } from "../ui/dialog";
import { Menu } from "../ui/Menu";
import { Facts, Problem } from "../ui/notices";
import { attempt } from "../ui/toasts";
import { curlCommand } from "./curl";
import { keepDraft, STARTER } from "./draft";
import { isUnder } from "./fields";
import { JobForm } from "./JobForm";
import { JsonEditor } from "./JsonEditor";
import { Preview } from "./Preview";
import { SweepEditor } from "./SweepEditor";
import { type Schema, settingOf } from "./schema";
import { type SweepRow, sweepParameters } from "./sweep";
import { lineAt, offsetsOf, parseJob } from "./syntax";

function withGauge(job: JsonObject, position: Omit<Gauge, "name">): JsonObject {
  const output = isObject(job.output) ? job.output : {};
  const gauges = Array.isArray(output.gauges) ? output.gauges : [];
  let number = gauges.length + 1;
  while (gauges.some((gauge) => valueAt(gauge, "/name") === `gauge${number}`)) number++;
  return { ...job, output: { ...output, gauges: [...gauges, { name: `gauge${number}`, ...position }] } };
}

/** Puts the cursor in the form's control for `pointer`, or in the nearest group around it. */
function focusField(pointer: string): void {
  const marked = [...document.querySelectorAll<HTMLElement>("[data-pointer]")];
  const nearest = marked.findLast((element) => isUnder(pointer, element.dataset.pointer ?? ""));
  (nearest?.querySelector<HTMLElement>("input, textarea, select, button") ?? nearest)?.focus();
  nearest?.scrollIntoView({ block: "center" });
}

/** The server's verdict on the text once typing pauses, and the last job that passed. */
function useCheck(text: string) {
  const settled = useSettled(text, 250);
  const passed = useRef<{ job: JsonObject; resolved: ResolvedJob } | undefined>(undefined);
  const { value, error, pending } = useLoad(settled, async () => {
    const { job } = parseJob(settled);
    if (!job) return undefined;
    const check = await send<Check>("POST", "jobs/check", { body: settled, query: { lenient: 1 } });
    if (check.job && check.errors.length === 0) passed.current = { job, resolved: check.job };
    return check;
  });
  return { check: value, error, fresh: !pending && settled === text, passed: passed.current };
}

function Estimate({ estimate, jobs }: { estimate: Check["estimate"]; jobs: number }) {
  const show = (describe: (known: NonNullable<Check["estimate"]>) => string) => (estimate ? describe(estimate) : "–");
  return (
    <Facts
      class="estimate"
      facts={{
        [jobs > 1 ? "Time, each" : "Time"]: show(({ wall_seconds }) => formatDuration(wall_seconds)),
        Memory: show(({ memory_bytes }) => formatBytes(memory_bytes)),
        Disk: show(({ disk_bytes }) => formatBytes(disk_bytes)),
        Steps: show(({ steps }) => formatCount(steps)),
        "λ (m²/s²)": show(({ lambda }) => formatNumber(lambda, 3)),
      }}
    />
  );
}

export function Editor({ schema, opening }: { schema: Schema; opening: string }) {
  const [text, setText] = useState(opening);
  const [tab, setTab] = useState<"form" | "json">(parseJob(opening).job ? "form" : "json");
  const [sweep, setSweep] = useState<SweepRow[]>([]);
  const textArea = useRef<HTMLTextAreaElement>(null);
  const filePicker = useRef<HTMLInputElement>(null);
  const { job, fault } = useMemo(() => parseJob(text), [text]);
  const { check, error, fresh, passed } = useCheck(text);
  useEffect(() => keepDraft(text), [text]);

  const setJob = (next: JsonObject) => setText(prettyJson(next));
  const named = useFileNames();
  const reworded = (list: Fault[] = []) => (job ? list.map((one) => ({ ...one, detail: named(one.detail) })) : []);
  const [errors, warnings] = [reworded(check?.errors), reworded(check?.warnings)];
  const offsets = offsetsOf(
    text,
    errors.map(({ pointer }) => pointer),
  );
  const faults = (
    fault ? [{ ...fault, pointer: "" }] : errors.map((one, i) => ({ ...one, offset: offsets[i] ?? 0 }))
  ).map((one) => ({
    ...one,
    line: lineAt(text, one.offset),
  }));
  const goTo = ({ pointer, offset }: { pointer: string; offset: number }) => {
    if (!textArea.current) return focusField(pointer);
    textArea.current.focus();
    textArea.current.setSelectionRange(offset, offset);
  };

  const parameters = sweepParameters(sweep);
  const isSweep = Object.keys(parameters).length > 0;
  const jobs = Object.values(parameters).reduce((product, values) => product * values.length, 1);
  const [route, body] = isSweep ? ["sweeps", prettyJson({ job, parameters })] : ["jobs", text];
  // If the answer is lost on the way, pressing Run again does not queue the job twice.
  const key = useMemo(() => crypto.getRandomValues(new Uint32Array(4)).join("-"), [body]);
  const run = async () => {
    const { id } = await send<{ id: string }>("POST", route, { body, headers: { "Idempotency-Key": key } });
    if (isSweep) go("jobs", { group: id });
    else go(`jobs/${id}`, { play: 1 });
  };
  const open = async (input: HTMLInputElement) => {
    const bytes = new Uint8Array((await input.files?.[0]?.arrayBuffer()) ?? new ArrayBuffer(0));
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    if (bytes.length) setText(new TextDecoder(encoding).decode(bytes).replaceAll("\r\n", "\n"));
    input.value = "";
  };
  const resolved = passed?.resolved as Json | undefined;

  return (
    <div class="setup">
      <div class="setup-main">
        <section class="card" aria-label="The job">
          <div class="toolbar">
            <Tabs
              label="Editor"
              value={job ? tab : "json"}
              choices={[
                ["form", "Form"],
                ["json", "JSON"],
              ]}
              onChange={setTab}
            />
            <div class="buttons">
              <Button
                icon="copy"
                disabled={!job}
                onClick={() => copyText("curl command", curlCommand(apiUrl(route), body))}
              >
                Copy as curl
              </Button>
              <Menu
                icon="more"
                label="Job file"
                items={[
                  { label: "Open a job file…", run: () => filePicker.current?.click() },
                  {
                    label: "Save as a job file",
                    run: () => download(new Blob([`${text}\n`]), fileName(String(job?.name ?? "job"), "json")),
                  },
                  { label: "Start afresh", danger: true, run: () => setText(STARTER) },
                ]}
              />
              <input
                ref={filePicker}
                type="file"
                hidden
                onChange={({ currentTarget }) => attempt(() => open(currentTarget))}
              />
            </div>
          </div>
          {job && tab === "form" ? (
            <JobForm job={job} state={{ ...settingOf(schema, job), errors, warnings, resolved }} onChange={setJob} />
          ) : (
            <JsonEditor
              text={text}
              faults={faults}
              input={textArea}
              onChange={(next) => {
                setTab("json");
                setText(next);
              }}
            />
          )}
        </section>
        <SweepEditor rows={sweep} job={resolved ?? job ?? {}} onChange={setSweep} />
      </div>
      <section
        class={faults.length ? "card setup-side stale" : "card setup-side"}
        aria-label="Before you run"
        aria-busy={!fresh}
      >
        {passed ? (
          <Preview {...passed} onGauge={(position) => job && setJob(withGauge(job, position))} />
        ) : (
          <p class="preview empty">The initial state shows here once the job is valid.</p>
        )}
        <Estimate estimate={faults.length ? undefined : check?.estimate} jobs={jobs} />
        <div class="verdict" aria-live="polite">
          <Problem error={error} />
          {faults.map((one) => (
            <button key={one.pointer + one.detail} type="button" class="notice error" onClick={() => goTo(one)}>
              <strong>{tab === "form" && job ? one.pointer : `Line ${one.line} ${one.pointer}`}</strong> {one.detail}
            </button>
          ))}
          {warnings.map(({ pointer, detail }) => (
            <p key={pointer + detail} class="notice warning">
              {detail}
            </p>
          ))}
        </div>
        <Button kind="primary large" icon="play" disabled={!job || (fresh && faults.length > 0)} onClick={run}>
          {isSweep ? `Run ${plural(jobs, "job")}` : "Run"}
        </Button>
      </section>
    </div>
  );
}
