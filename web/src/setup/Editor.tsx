import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { apiUrl, send } from "../api/client";
import type { Fault } from "../api/types";
import { go } from "../app/router";
import { useFileNames } from "../files/uploads";
import { download, fileName } from "../lib/download";
import { plural } from "../lib/format";
import { isObject, type Json, type JsonObject, prettyJson } from "../lib/json";
import { Button, Tabs } from "../ui/controls";
import { copyText } from "../ui/dialog";
import { Menu } from "../ui/Menu";
import { Problem, Waiting } from "../ui/notices";
import { attempt } from "../ui/toasts";
import { fieldsWithMaps } from "./beds";
import { Estimate, useCheck, useSweepCheck } from "./check";
import { curlCommand } from "./curl";
import { drafts, keepDraft, replaceDraft, STARTER_TEXT } from "./draft";
import { isUnder } from "./fields";
import { JobForm } from "./JobForm";
import { JsonEditor } from "./JsonEditor";
import { Preview } from "./Preview";
import { SweepEditor } from "./SweepEditor";
import { type Schema, settingOf } from "./schema";
import { suggestionsFor } from "./suggestions";
import { type SweepRow, sweepParameters } from "./sweep";
import { lineAt, offsetsOf, parseJob, withValueInText } from "./syntax";
import { Spectrum, Suggestions } from "./Waves";

/** Puts the cursor in the form's control for `pointer`, or in the nearest group around it. */
function focusField(pointer: string): void {
  const marked = [...document.querySelectorAll<HTMLElement>("[data-pointer]")];
  const nearest = marked.findLast((element) => isUnder(pointer, element.dataset.pointer ?? ""));
  (nearest?.querySelector<HTMLElement>("input, textarea, select, button") ?? nearest)?.focus();
  nearest?.scrollIntoView({ block: "center" });
}

/** The job as it is sent: one that names no fields gets those that its maps need. */
function textToSend(text: string, job: JsonObject | undefined): string {
  const isOpen = job && (job.output === undefined || (isObject(job.output) && job.output.fields === undefined));
  const fields = isOpen && fieldsWithMaps(job);
  return fields ? withValueInText(text, ["output", "fields"], fields) : text;
}

const draftName = (text: string) => String(parseJob(text).job?.name || "without a name");

export function Editor({ schema, opening }: { schema: Schema; opening: string }) {
  const [text, setText] = useState(opening);
  const [tab, setTab] = useState<"form" | "json">(parseJob(opening).job ? "form" : "json");
  const [sweep, setSweep] = useState<SweepRow[]>([]);
  const textArea = useRef<HTMLTextAreaElement>(null);
  const filePicker = useRef<HTMLInputElement>(null);
  const { job, fault } = useMemo(() => parseJob(text), [text]);
  const sent = useMemo(() => textToSend(text, job), [text]);
  const { check, error, fresh, passed, site } = useCheck(sent);
  useLayoutEffect(() => keepDraft({ text }), [text]);
  const replace = (next: string) => setText(replaceDraft(next));
  const { earlier } = drafts();

  const setJob = (next: JsonObject) => setText(prettyJson(next));
  const sketched = (next: JsonObject, pointer?: string) => {
    if (!job) return;
    setJob(next);
    // Once the form shows the new keys.
    if (pointer) setTimeout(() => focusField(pointer));
  };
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
  const [route, body] = isSweep ? ["sweeps", prettyJson({ job: parseJob(sent).job, parameters })] : ["jobs", sent];
  const sweepCheck = useSweepCheck(isSweep && job && errors.length === 0 ? body : undefined);
  // If the answer is lost on the way, pressing Run again does not queue the job twice.
  const key = useMemo(() => crypto.getRandomValues(new Uint32Array(4)).join("-"), [body]);
  const run = async () => {
    const { id } = await send<{ id: string }>("POST", route, { body, headers: { "Idempotency-Key": key } });
    keepDraft({ safe: text });
    if (isSweep) go("jobs", { group: id });
    else go(`jobs/${id}`, { play: 1 });
  };
  const open = async (input: HTMLInputElement) => {
    const bytes = new Uint8Array((await input.files?.[0]?.arrayBuffer()) ?? new ArrayBuffer(0));
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    if (bytes.length) replace(new TextDecoder(encoding).decode(bytes).replaceAll("\r\n", "\n"));
    input.value = "";
  };
  const resolved = passed?.resolved as Json | undefined;
  const drawnJob = job ?? passed?.job;
  const seas = passed?.check.waves ?? [];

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
                  { label: "Start afresh", run: () => replace(STARTER_TEXT) },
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
          {earlier.length > 0 && (
            <p class="earlier muted">
              Your earlier drafts are kept:
              {earlier.map((draft) => (
                <Button key={draft} label={`Go back to the draft ${draftName(draft)}`} onClick={() => replace(draft)}>
                  {draftName(draft)}
                </Button>
              ))}
            </p>
          )}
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
        class={faults.length && !site.value?.holes ? "card setup-side stale" : "card setup-side"}
        aria-label="Before you run"
        aria-busy={!fresh}
      >
        <div class="preview" aria-busy={site.pending}>
          <Problem error={site.error} />
          {site.value && drawnJob && (
            <Preview
              key={JSON.stringify(site.value.domain)}
              site={site.value}
              job={drawnJob}
              check={passed?.check}
              onChange={sketched}
            />
          )}
          {!site.value &&
            !site.error &&
            (passed ? (
              <Waiting>Drawing the initial state…</Waiting>
            ) : (
              <p class="empty">The initial state shows here once the job is valid.</p>
            ))}
        </div>
        {faults.length === 0 && <Spectrum seas={seas} />}
        {job && site.value && faults.length === 0 && (
          <Suggestions suggestions={suggestionsFor(job, site.value, seas)} job={job} onChange={setJob} />
        )}
        <Estimate check={faults.length ? undefined : check} sweep={sweepCheck} />
        <div class="verdict" aria-live="polite">
          <Problem error={error} />
          {faults.map((one) => (
            <button key={one.pointer + one.detail} type="button" class="notice error" onClick={() => goTo(one)}>
              <strong>{tab === "form" && job ? one.pointer : `Line ${one.line} ${one.pointer}`}</strong> {one.detail}
            </button>
          ))}
          {reworded(sweepCheck?.errors).map(({ pointer, detail }) => (
            <p key={pointer + detail} class="notice error">
              {detail}
            </p>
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
