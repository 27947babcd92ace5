/** A form drawn from the job's schema: groups, lists and alternatives, down to the controls of fields.tsx. */

import type { ComponentChildren } from "preact";
import { useContext, useRef, useState } from "preact/hooks";
import { capitalise } from "../lib/format";
import { useLatest } from "../lib/hooks";
import { childPointer, isObject, type Json, type JsonObject, keysOf, valueAt, withKey } from "../lib/json";
import { Button, Checkbox, type Choice } from "../ui/controls";
import { withFirstBed } from "./beds";
import {
  Dropdown,
  EnumField,
  Faults,
  Field,
  FileField,
  FlagField,
  FormContext,
  type FormState,
  isUnder,
  type NodeProps,
  SetField,
  TextField,
} from "./fields";
import { alternativeFor, alternatives, applies, entryText, reconciled, resolve, type Schema, tagsOf } from "./schema";

/** Folded away, unless something within is set or wrong. */
function Fold({
  title,
  wanted,
  kind,
  children,
}: {
  title: string;
  wanted: boolean;
  kind: string;
  children: ComponentChildren;
}) {
  const [open, setOpen] = useState(wanted);
  return (
    <details class={kind} open={open || wanted} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{title}</summary>
      {children}
    </details>
  );
}

function useIsNotable(): (pointer: string, value: Json | undefined) => boolean {
  const { errors } = useContext(FormContext);
  return (pointer, value) => value !== undefined || errors.some((fault) => isUnder(fault.pointer, pointer));
}

/** The keys of an object. Those that do not belong can be removed. */
function Members({ schema, value, pointer, onChange, line }: NodeProps & { line?: "brief" | "whole" }) {
  const form = useContext(FormContext);
  const isNotable = useIsNotable();
  const object = isObject(value) ? value : {};
  const known = Object.entries(schema.properties ?? {}).map(([key, property]) => ({
    key,
    property: resolve(property, form.root),
  }));
  // An entry of a list is one line, which when brief shows a rare key only if it is set.
  const shown = known.filter(
    ({ key, property }) =>
      applies(property, form) &&
      property.const === undefined &&
      !(line === "brief" && property["x-advanced"] && object[key] === undefined),
  );
  const strays = Object.keys(object).filter((key) => {
    const property = known.find((entry) => entry.key === key)?.property;
    return !property || !(applies(property, form) || property["x-hidden"]);
  });
  const set = (key: string, item: Json | undefined) => onChange(withKey(object, key, item));
  const node = ({ key, property }: (typeof shown)[number]) => (
    <Node
      key={key}
      schema={property}
      value={object[key]}
      pointer={childPointer(pointer, key)}
      required={schema.required?.includes(key) ?? false}
      onChange={(item) => set(key, item)}
    />
  );
  const advanced = shown.filter(({ property }) => property["x-advanced"] && pointer !== "" && !line);
  const placed = [...shown.map(({ key }) => key), ...strays].map((key) => childPointer(pointer, key));
  return (
    <div class="members">
      {shown.filter((entry) => !advanced.includes(entry)).map(node)}
      {strays.map((key) => (
        <div key={key} class="field full stray" data-pointer={childPointer(pointer, key)}>
          <div class="control">
            <code>{key}</code>
            <Button label={`Remove ${key}`} onClick={() => set(key, undefined)}>
              Remove
            </Button>
          </div>
          <Faults concerns={(other) => isUnder(other, childPointer(pointer, key))} />
        </div>
      ))}
      <Faults concerns={(other) => isUnder(other, pointer) && !placed.some((child) => isUnder(other, child))} />
      {advanced.length > 0 && (
        <Fold
          title="More options"
          kind="more"
          wanted={advanced.some(({ key }) => isNotable(childPointer(pointer, key), object[key]))}
        >
          <div class="members">{advanced.map(node)}</div>
        </Fold>
      )}
    </div>
  );
}

function Group({
  title,
  pointer,
  action,
  kind = "",
  children,
}: {
  title?: string;
  pointer: string;
  action?: ComponentChildren;
  kind?: string;
  children: ComponentChildren;
}) {
  return (
    <fieldset class={`group ${kind}`} data-pointer={pointer}>
      <legend>{title}</legend>
      {children}
      {action}
    </fieldset>
  );
}

function Section(props: NodeProps) {
  const { schema, pointer, value } = props;
  const wanted = useIsNotable()(pointer, value);
  return schema["x-advanced"] ? (
    <Fold title={schema.title ?? ""} kind="section" wanted={wanted}>
      <Members {...props} />
    </Fold>
  ) : (
    <fieldset class="section" data-pointer={pointer}>
      <legend>{schema.title}</legend>
      <Members {...props} />
    </fieldset>
  );
}

/** A few numbers that belong together, such as the limits of longitude. Emptying them all removes it. */
function Row(props: NodeProps) {
  const { schema, pointer, onChange } = props;
  return (
    <Group title={schema.title} pointer={pointer} kind="boxed">
      <Members {...props} onChange={(next) => onChange(Object.keys(next ?? {}).length ? next : undefined)} />
    </Group>
  );
}

/** An axis of the grid. A new one starts as a copy of x. */
function Axis(props: NodeProps) {
  const { schema, value, pointer, onChange } = props;
  const { resolved, dims } = useContext(FormContext);
  const rank = "xyz".indexOf(pointer.slice(-1)) + 1;
  if (value === undefined) {
    const inDegrees = dims > 1 && rank === 2;
    return rank > dims + 1 || inDegrees ? null : (
      <div class="field full">
        <Button icon="plus" onClick={() => onChange(valueAt(resolved, "/grid/x") ?? {})}>
          {rank === 1 ? "Give the grid in metres" : `Add a ${schema.title} axis`}
        </Button>
      </div>
    );
  }
  const remove = (
    <Button kind="quiet" icon="close" label={`Remove the ${schema.title} axis`} onClick={() => onChange(undefined)} />
  );
  return (
    <Group title={schema.title} pointer={pointer} kind="line" action={rank > 1 && rank === dims && remove}>
      <Members {...props} />
    </Group>
  );
}

function List({ schema, value, pointer, onChange, item }: NodeProps & { item: Schema }) {
  const items = Array.isArray(value) ? value : [];
  const set = (next: Json[]) => onChange(next.length ? next : undefined);
  const noun = item.title?.toLowerCase();
  const form = useContext(FormContext);
  const [whole, setWhole] = useState(false);
  const hasMore = Object.values(item.properties ?? {}).some(
    (property) => property["x-advanced"] && applies(property, form),
  );
  return (
    <fieldset class="field full" data-pointer={pointer}>
      <legend>{schema.title}</legend>
      {items.map((entry, index) => (
        <Group
          key={childPointer(pointer, index)}
          title={String(index + 1)}
          pointer={childPointer(pointer, index)}
          kind="line"
          action={
            <Button
              kind="quiet"
              icon="close"
              label={`Remove ${noun} ${index + 1}`}
              onClick={() => set(items.toSpliced(index, 1))}
            />
          }
        >
          <Members
            line={whole ? "whole" : "brief"}
            schema={item}
            value={entry}
            pointer={childPointer(pointer, index)}
            onChange={(next) => set(items.with(index, next ?? {}))}
          />
        </Group>
      ))}
      <Faults concerns={(other) => other === pointer} />
      <div class="control">
        <Button icon="plus" onClick={() => set([...items, {}])}>
          Add a {noun}
        </Button>
        {hasMore && items.length > 0 && (
          <Checkbox label={`More for each ${noun}`} checked={whole} onChange={setWhole} />
        )}
        <span class="help">{schema.description}</span>
      </div>
    </fieldset>
  );
}

/** Files that cover one another, as a survey does a regional grid. */
function Layers({ file, ...props }: NodeProps & { file: Schema }) {
  const { schema, value, pointer, onChange } = props;
  const layers = value as Json[];
  const remove = (index: number) => {
    const rest = layers.toSpliced(index, 1);
    onChange(rest.length > 1 ? rest : rest[0]);
  };
  return [...layers.entries()].map(([index, layer]) => (
    <Group
      key={index}
      title={`${schema.title}, file ${index + 1}`}
      pointer={childPointer(pointer, index)}
      kind="boxed"
      action={<Button kind="quiet" icon="close" label={`Remove file ${index + 1}`} onClick={() => remove(index)} />}
    >
      <Members
        schema={file}
        value={layer}
        pointer={childPointer(pointer, index)}
        onChange={(next) => onChange(layers.with(index, next ?? {}))}
      />
    </Group>
  ));
}

/** A number, a formula, or one of some kinds of object: a file, or a list of faults. */
function FormulaOrObject({ options, ...props }: NodeProps & { options: Schema[] }) {
  const { schema, value, pointer, onChange } = props;
  const formula = useRef<Json | undefined>(undefined);
  const kinds = options.filter((option) => option.properties);
  const keyOf = (kind: Schema) => kind.required?.[0] ?? "file";
  if (typeof value !== "object" || value === null) {
    formula.current = value;
    const buttons = kinds.map((kind) => (
      <Button
        key={keyOf(kind)}
        label={`${capitalise(keyOf(kind))} for ${schema.title}`}
        onClick={() => onChange(keyOf(kind) === "file" ? {} : { [keyOf(kind)]: [{}] })}
      >
        {capitalise(keyOf(kind))}…
      </Button>
    ));
    return <TextField {...props} beside={buttons} />;
  }
  const kind = kinds.find((option) => keyOf(option) in value) ?? kinds.find((option) => option.properties?.file) ?? {};
  const toFormula = (
    <Button
      kind="quiet"
      icon="close"
      label={`Use a formula for ${schema.title}`}
      onClick={() => onChange(formula.current)}
    />
  );
  return (
    <>
      {Array.isArray(value) ? (
        <Layers {...props} file={kind} />
      ) : (
        <Group
          title={kind.properties?.file ? `${schema.title}, from a file` : schema.title}
          pointer={pointer}
          kind="boxed"
          action={toFormula}
        >
          <Members {...props} schema={kind} />
        </Group>
      )}
      {options.some((option) => option.type === "array") && (
        <div class="field full">
          {Array.isArray(value) && <Faults concerns={(other) => other === pointer} />}
          <Button icon="plus" onClick={() => onChange([...[value].flat(), {}])}>
            Lay another file over it
          </Button>
        </div>
      )}
    </>
  );
}

/** One of several words or kinds of object, as a boundary is. */
function Variant({ options, ...props }: NodeProps & { options: Schema[] }) {
  const { schema, value, pointer, onChange } = props;
  const form = useContext(FormContext);
  const kinds = options.filter((option) => option.properties && applies(option, form));
  const words = options.flatMap((option) => option.enum?.map(String) ?? []);
  const current = alternativeFor(kinds, value);
  const choices = [
    ...words.map((word): Choice<string> => [word, capitalise(word)]),
    ...kinds.map(({ title = "" }): Choice<string> => [title, title]),
  ];
  const choose = (choice: string) => {
    const kind = kinds.find(({ title }) => title === choice);
    const kept = Object.entries(isObject(value) ? value : {}).filter(([key]) => kind?.properties?.[key]);
    onChange(kind ? { ...Object.fromEntries(kept), ...tagsOf(kind) } : choice);
  };
  const description = (current ?? options.find((option) => option.enum))?.description;
  return (
    <div class="variant">
      <Field schema={{ ...schema, description }} pointer={pointer} whole={!current}>
        {(attributes) => (
          <Dropdown
            attributes={attributes}
            chosen={current?.title ?? entryText(value ?? schema.default)}
            choices={choices}
            onChoose={choose}
          />
        )}
      </Field>
      {current && <Members {...props} schema={current} />}
    </div>
  );
}

/** One variant for both ends of an axis, or one for each. */
function Ends({ options, ...props }: NodeProps & { options: Schema[] }) {
  const { schema, value, pointer, onChange } = props;
  const pair = Array.isArray(value) ? value : undefined;
  const single = value ?? schema.default ?? null;
  const end = (title: string, index: number) => (
    <Variant
      options={options}
      schema={{ title }}
      value={pair?.[index]}
      pointer={childPointer(pointer, index)}
      onChange={(next) => onChange([0, 1].map((side) => (side === index ? next : pair?.[side]) ?? null))}
    />
  );
  return (
    <Group title={schema.title} pointer={pointer} kind="ends">
      <Checkbox
        label="Different at each end"
        checked={pair !== undefined}
        onChange={(on) => onChange(on ? [single, single] : pair?.[0])}
      />
      {pair ? (
        [end("Low end", 0), end("High end", 1)]
      ) : (
        <Variant {...props} options={options} schema={{ ...schema, title: "Both ends" }} />
      )}
      {pair && <Faults concerns={(other) => other === pointer} />}
    </Group>
  );
}

function Node({ required, ...props }: NodeProps & { required: boolean }) {
  const { schema, pointer } = props;
  const { root, resolved } = useContext(FormContext);
  const options = alternatives(schema, root);
  const item = schema.items && resolve(schema.items, root);
  if (schema.properties) {
    if (keysOf(pointer).length === 1) return <Section {...props} />;
    return schema.properties.cells ? <Axis {...props} /> : <Row {...props} />;
  }
  if (item?.properties) return <List {...props} item={item} />;
  if (item?.enum) return <SetField {...props} item={item} fallback={valueAt(resolved, pointer)} />;
  if (options.some((option) => option.properties?.type)) return <Ends {...props} options={options} />;
  if (options.some((option) => option.properties)) return <FormulaOrObject {...props} options={options} />;

  if (pointer.endsWith("/file")) return <FileField {...props} />;
  if (schema.enum) return <EnumField {...props} required={required} />;
  return schema.type === "boolean" ? <FlagField {...props} /> : <TextField {...props} />;
}

export function JobForm({
  job,
  state,
  onChange,
}: {
  job: JsonObject;
  state: FormState;
  onChange: (job: JsonObject) => void;
}) {
  // An upload ends some time after the click that began it, and the job may have been edited since.
  const latest = useLatest(job);
  const change = (edit: (job: JsonObject) => JsonObject) =>
    onChange(withFirstBed(latest.current, reconciled(state.root, latest.current, edit(latest.current))));
  return (
    <FormContext.Provider value={{ ...state, change }}>
      <div class="job-form">
        <Members schema={state.root} value={job} pointer="" onChange={(next) => change(() => next as JsonObject)} />
      </div>
    </FormContext.Provider>
  );
}
