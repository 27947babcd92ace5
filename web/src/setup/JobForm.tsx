/** A form drawn from the job's schema: groups, lists and alternatives, down to the controls of fields.tsx. */
import type { ComponentChildren } from "preact";
import { useContext, useRef, useState } from "preact/hooks";
import { capitalise } from "../lib/format";
import { childPointer, isObject, type Json, type JsonObject, keysOf, valueAt, withKey } from "../lib/json";
import { Button, Checkbox, type Choice } from "../ui/controls";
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
function Members({ schema, value, pointer, onChange }: NodeProps) {
  const form = useContext(FormContext);
  const isNotable = useIsNotable();
  const object = isObject(value) ? value : {};
  const known = Object.entries(schema.properties ?? {}).map(([key, property]) => ({
    key,
    property: resolve(property, form.root),
  }));
  const shown = known.filter(({ property }) => applies(property, form) && property.const === undefined);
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
  const advanced = shown.filter(({ property }) => property["x-advanced"] && pointer !== "");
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

/** An object within a section, which is an axis. A new one starts as a copy of x. */
function Axis(props: NodeProps & { required: boolean }) {
  const { schema, value, pointer, onChange, required } = props;
  const { resolved, dims } = useContext(FormContext);
  const rank = "xyz".indexOf(pointer.slice(-1)) + 1;
  if (value === undefined && !required) {
    return rank > dims + 1 ? null : (
      <div class="field full">
        <Button icon="plus" onClick={() => onChange(valueAt(resolved, "/grid/x") ?? {})}>
          Add a {schema.title} axis
        </Button>
      </div>
    );
  }
  const remove = (
    <Button kind="quiet" icon="close" label={`Remove the ${schema.title} axis`} onClick={() => onChange(undefined)} />
  );
  return (
    <Group title={schema.title} pointer={pointer} kind="line" action={!required && rank === dims && remove}>
      <Members {...props} />
    </Group>
  );
}

function List({ schema, value, pointer, onChange, item }: NodeProps & { item: Schema }) {
  const items = Array.isArray(value) ? value : [];
  const set = (next: Json[]) => onChange(next.length ? next : undefined);
  const noun = item.title?.toLowerCase();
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
        <span class="help">{schema.description}</span>
      </div>
    </fieldset>
  );
}

/** A number, a formula or a file. */
function FieldOrFile({ file, ...props }: NodeProps & { file: Schema }) {
  const { schema, value, pointer, onChange } = props;
  const formula = useRef<Json | undefined>(undefined);
  if (!isObject(value)) {
    formula.current = value;
    const toFile = (
      <Button label={`File for ${schema.title}`} onClick={() => onChange({})}>
        File…
      </Button>
    );
    return <TextField {...props} beside={toFile} />;
  }
  const toFormula = (
    <Button
      kind="quiet"
      icon="close"
      label={`Use a formula for ${schema.title}`}
      onClick={() => onChange(formula.current)}
    />
  );
  return (
    <Group title={`${schema.title}, from a file`} pointer={pointer} kind="boxed" action={toFormula}>
      <Members {...props} schema={file} />
    </Group>
  );
}

/** One of several words or kinds of object, as a boundary is. */
function Variant({ options, ...props }: NodeProps & { options: Schema[] }) {
  const { schema, value, pointer, onChange } = props;
  const form = useContext(FormContext);
  const kinds = options.filter((option) => option.properties && applies(option, form));
  const words = options.flatMap((option) => option.enum ?? []);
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
  const file = options.find((option) => option.properties?.file);
  if (schema.properties)
    return keysOf(pointer).length === 1 ? <Section {...props} /> : <Axis {...props} required={required} />;
  if (item?.properties) return <List {...props} item={item} />;
  if (item?.enum) return <SetField {...props} item={item} fallback={valueAt(resolved, pointer)} />;
  if (file) return <FieldOrFile {...props} file={file} />;
  if (options.some((option) => option.properties)) return <Ends {...props} options={options} />;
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
  return (
    <FormContext.Provider
      value={{ ...state, setGrid: (grid) => onChange(reconciled(state.root, job, { ...job, grid })) }}
    >
      <div class="job-form">
        <Members
          schema={state.root}
          value={job}
          pointer=""
          onChange={(next) => onChange(reconciled(state.root, job, next as JsonObject))}
        />
      </div>
    </FormContext.Provider>
  );
}
