/** The controls for single values in the job's form. */
import { type ComponentChildren, createContext } from "preact";
import { useContext, useId, useState } from "preact/hooks";
import type { Fault, InputFile } from "../api/types";
import { UploadButton, useFiles } from "../files/uploads";
import { type Json, type JsonObject, withValue } from "../lib/json";
import { Button, Checkbox, type Choice } from "../ui/controls";
import { gridOver, startedFromBed } from "./beds";
import { alternatives, choicesOf, entryText, parseEntry, type Schema, type Setting } from "./schema";

export interface FormState extends Setting {
  errors: Fault[];
  /** The job with its defaults, as last checked. */
  resolved?: Json;
  warnings: Fault[];
  /** Changes the whole job, for a control whose effect reaches beyond its own key. */
  change?: (edit: (job: JsonObject) => JsonObject) => void;
}

export const FormContext = createContext<FormState>({ root: {}, model: "sgn", dims: 1, errors: [], warnings: [] });

export interface NodeProps {
  /** Already resolved. */
  schema: Schema;
  value: Json | undefined;
  pointer: string;
  onChange: (value: Json | undefined) => void;
}

export function isUnder(pointer: string, ancestor: string): boolean {
  return pointer === ancestor || pointer.startsWith(`${ancestor}/`);
}

export function Faults({ concerns, id }: { concerns: (pointer: string) => boolean; id?: string }) {
  const { errors, warnings } = useContext(FormContext);
  const list = (faults: Fault[], kind: string) =>
    faults.map(
      ({ pointer, detail }) =>
        concerns(pointer) && (
          <p key={pointer + detail} class={kind}>
            {detail}
          </p>
        ),
    );
  return (
    <div id={id} class="faults">
      {list(errors, "fault")}
      {list(warnings, "caution")}
    </div>
  );
}

interface ControlAttributes {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
  "data-pointer": string;
}

interface FieldProps {
  schema: Schema;
  pointer: string;
  kind?: string;
  /** False if a group below shows the faults within this value. */
  whole?: boolean;
  children: (attributes: ControlAttributes) => ComponentChildren;
}

/** A control with its label, units, help and faults. */
export function Field({ schema, pointer, kind = "", whole = true, children }: FieldProps) {
  const { errors, model } = useContext(FormContext);
  const id = useId();
  const concerns = (other: string) => whole && isUnder(other, pointer);
  const units = schema["x-units-by-model"]?.[model] ?? schema["x-units"];
  return (
    <div class={`field ${kind}`} title={schema.description}>
      <label for={id}>
        {schema.title}
        {units && <span class="muted"> ({units})</span>}
      </label>
      <div class="control">
        {children({
          id,
          "aria-describedby": `${id}-faults ${id}-help`,
          "aria-invalid": errors.some((fault) => concerns(fault.pointer)),
          "data-pointer": pointer,
        })}
      </div>
      <Faults id={`${id}-faults`} concerns={concerns} />
      <p id={`${id}-help`} class="help">
        {schema.description}
      </p>
    </div>
  );
}

/** A number, a word or a formula. An empty box means the default, which shows as its placeholder. */
export function TextField({ schema, value, pointer, onChange, beside }: NodeProps & { beside?: ComponentChildren }) {
  const options = alternatives(schema, useContext(FormContext).root);
  const [typed, setTyped] = useState("");
  // "1." and "1e" must survive being typed, though the value reads back otherwise.
  const text = entryText(parseEntry(typed, options)) === entryText(value) ? typed : entryText(value);
  const isProse = options.every((option) => option.type === "string");
  const entry = {
    value: text,
    placeholder: entryText(schema.default),
    spellcheck: false,
    autocomplete: "off",
    autocapitalize: "none" as const,
    onInput: (event: Event) => {
      const entered = (event.target as HTMLInputElement).value;
      setTyped(entered);
      onChange(parseEntry(entered, options));
    },
  };
  // Formulas and notes can be long, so their boxes grow.
  const grows = beside !== undefined || (schema.maxLength ?? 0) > 1000;
  return (
    <Field
      schema={schema}
      pointer={pointer}
      kind={beside ? "full formula" : isProse || schema.items?.items ? "full" : ""}
    >
      {(attributes) => (
        <>
          {grows ? (
            <textarea {...attributes} {...entry} rows={1 + Math.floor(text.length / 50)} />
          ) : (
            <input {...attributes} {...entry} />
          )}
          {beside}
        </>
      )}
    </Field>
  );
}

interface DropdownProps {
  attributes: ControlAttributes;
  chosen: string;
  choices: readonly Choice<string>[];
  onChoose: (choice: string) => void;
}

/** A value that is not among the choices is shown as it is, not replaced. */
export function Dropdown({ attributes, chosen, choices, onChoose }: DropdownProps) {
  const all = choices.some(([choice]) => choice === chosen) ? choices : [[chosen, chosen] as const, ...choices];
  return (
    <select {...attributes} value={chosen} onChange={(event) => onChoose(event.currentTarget.value)}>
      {all.map(([choice, text]) => (
        <option key={choice} value={choice}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function EnumField({ schema, value, pointer, onChange, required }: NodeProps & { required: boolean }) {
  const choices = (schema.enum ?? []).map(
    (choice, i): Choice<string> => [String(choice), schema["x-labels"]?.[i] ?? String(choice)],
  );
  if (!required && schema.default === undefined) choices.unshift(["", "automatic"]);
  return (
    <Field schema={schema} pointer={pointer}>
      {(attributes) => (
        <Dropdown
          attributes={attributes}
          chosen={entryText(value ?? schema.default)}
          choices={choices}
          onChoose={(choice) => onChange(schema.enum?.find((option) => String(option) === choice))}
        />
      )}
    </Field>
  );
}

export function FlagField({ schema, value, pointer, onChange }: NodeProps) {
  return (
    <Field schema={schema} pointer={pointer} kind="flag">
      {(attributes) => (
        <input
          {...attributes}
          type="checkbox"
          checked={(value ?? schema.default) === true}
          onChange={({ currentTarget: { checked } }) => onChange(checked === schema.default ? undefined : checked)}
        />
      )}
    </Field>
  );
}

/** A set of names. Until the user picks, it shows those that the server would. */
export function SetField({
  schema,
  value,
  pointer,
  onChange,
  item,
  fallback,
}: NodeProps & { item: Schema; fallback: Json | undefined }) {
  const { model } = useContext(FormContext);
  const given = value ?? fallback ?? (isUnder(pointer, "/output/gauges") ? ["surface"] : undefined);
  const chosen = Array.isArray(given) ? given.map(String) : [];
  const toggle = (name: string, on: boolean) => {
    const next = on ? [...chosen, name] : chosen.filter((other) => other !== name);
    onChange(next.length ? next : undefined);
  };
  return (
    <fieldset class="field full" data-pointer={pointer}>
      <legend>{schema.title}</legend>
      <div class="checks">
        {[...new Set([...(choicesOf(item, model) ?? []), ...chosen])].map((name) => (
          <Checkbox key={name} label={name} checked={chosen.includes(name)} onChange={(on) => toggle(name, on)} />
        ))}
      </div>
      <Faults concerns={(other) => isUnder(other, pointer)} />
    </fieldset>
  );
}

export function FileField({ schema, value, pointer, onChange }: NodeProps) {
  const { change } = useContext(FormContext);
  const files = useFiles().value ?? [];
  const choices = files.map((file): Choice<string> => [file.id, file.name || file.id]);
  const chosen = files.find((file) => file.id === value);
  const about = chosen?.description ?? {};
  const description = about.summary ?? about.error ?? "Choose a file that you have uploaded, or upload one.";
  const grid = chosen && !isUnder(pointer, "/boundaries") && gridOver(chosen);
  const choose = (file: InputFile | undefined) => {
    if (file && pointer === "/model/bed/file")
      change?.((job) => startedFromBed(withValue(job, pointer, file.id), file));
    else onChange(file?.id);
  };
  return (
    <>
      <Field schema={{ ...schema, description }} pointer={pointer} kind="full">
        {(attributes) => (
          <>
            <Dropdown
              attributes={attributes}
              chosen={entryText(value)}
              choices={value ? choices : [["", "Choose…"], ...choices]}
              onChoose={(id) => choose(files.find((file) => file.id === id))}
            />
            <UploadButton onUploaded={choose}>Upload</UploadButton>
          </>
        )}
      </Field>
      {grid && (
        <div class="field full">
          <Button onClick={() => change?.((job) => ({ ...job, grid }))}>Fit the grid to this file</Button>
        </div>
      )}
    </>
  );
}
