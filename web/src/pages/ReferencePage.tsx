import { apiUrl, get } from "../api/client";
import { useLoad } from "../api/useLoad";
import { useTitle } from "../app/router";
import { type Json, valueAt } from "../lib/json";
import { resolve, type Schema } from "../setup/schema";
import { Code } from "../ui/dialog";
import { Failure, Waiting } from "../ui/notices";

interface Parameter {
  name: string;
  in: string;
  description?: string;
  schema?: Schema;
}

interface Body {
  $ref?: string;
  description?: string;
  content?: Record<string, { schema?: Schema }>;
}

interface Operation {
  tags: string[];
  summary: string;
  description?: string;
  security?: unknown[];
  parameters?: Parameter[];
  requestBody?: Body;
  responses: Record<string, Body>;
}

const METHODS = ["get", "post", "put", "patch", "delete"] as const;

interface OpenApi {
  info: { description: string };
  tags: { name: string }[];
  paths: Record<string, { parameters?: Parameter[] } & Partial<Record<(typeof METHODS)[number], Operation>>>;
  components: { schemas: Record<string, Schema> };
}

/** The document's only markup is `code`. */
function Prose({ text = "" }: { text?: string }) {
  return <>{text.split("`").map((part, index) => (index % 2 ? <code key={part}>{part}</code> : part))}</>;
}

function typeOf(schema: Schema = {}): string {
  if (schema.$ref) return schema.$ref.split("/").at(-1) ?? "";
  if (schema.const !== undefined) return JSON.stringify(schema.const);
  const options = schema.enum?.map((value) => JSON.stringify(value)) ?? (schema.anyOf ?? schema.oneOf)?.map(typeOf);
  if (options) return options.join(" | ");
  return schema.type === "array"
    ? `list of ${typeOf(schema.items) || "values"}`
    : [schema.type ?? []].flat().join(" | ");
}

function Terms({
  heading,
  terms,
}: {
  heading: string;
  terms: [name: string, type: string, text: string | undefined][];
}) {
  if (terms.length === 0) return null;
  return (
    <dl class="terms" aria-label={heading}>
      {terms.map(([name, type, text]) => (
        <div key={name}>
          <dt>
            <code>{name}</code>
          </dt>
          <dd class="muted">{type}</dd>
          <dd>
            <Prose text={text} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Properties({ schema }: { schema: Schema }) {
  const terms = Object.entries(schema.properties ?? {}).map(([name, property]): [string, string, string] => {
    const notes = [
      typeOf(property),
      property["x-units"],
      property.default !== undefined && `default ${JSON.stringify(property.default)}`,
    ];
    return [name, notes.filter(Boolean).join(", "), property.description ?? ""];
  });
  return <Terms heading="Properties" terms={terms} />;
}

function Route({ api, path, method, operation }: { api: OpenApi; path: string; method: string; operation: Operation }) {
  const parameters = [...(api.paths[path]?.parameters ?? []), ...(operation.parameters ?? [])];
  const contentOf = (body: Body) =>
    Object.entries(body.content ?? {})
      .map(([media, { schema }]) => (schema?.$ref ? typeOf(schema) : media))
      .join(", ");
  const follow = (body: Body) => (body.$ref ? (valueAt(api as unknown as Json, body.$ref.slice(1)) as Body) : body);
  const { requestBody } = operation;
  const sent = requestBody?.content?.["application/json"]?.schema;
  const words = [
    method === "get" ? "curl" : `curl -X ${method.toUpperCase()}`,
    operation.security?.length !== 0 && '-H "Authorization: Bearer $UNDULAR_TOKEN"',
    requestBody && `--data-binary @${sent ? "body.json" : "FILE"}`,
    apiUrl("") + path.slice(1).replace(/{(\w+)}/g, (_, name: string) => name.toUpperCase()),
  ];
  return (
    <details class="route">
      <summary>
        <span class={`method ${method}`}>{method.toUpperCase()}</span> <code>{path}</code>{" "}
        <span class="muted">{operation.summary}</span>
      </summary>
      <p>
        <Prose text={operation.description} />
      </p>
      <Code label={`${method} ${path} with curl`} text={words.filter(Boolean).join(" ")} />
      {parameters.length > 0 && <h3>Parameters</h3>}
      <Terms
        heading="Parameters"
        terms={parameters.map((one) => [
          one.name,
          `${typeOf(one.schema)}, in the ${one.in}`,
          one.description ?? one.schema?.description,
        ])}
      />
      {requestBody && <h3>Body: {contentOf(requestBody)}</h3>}
      {sent && <Properties schema={sent.$ref?.startsWith("#") ? resolve(sent, api) : sent} />}
      <h3>Responses</h3>
      <Terms
        heading="Responses"
        terms={Object.entries(operation.responses).map(([status, body]) => [
          status,
          contentOf(follow(body)),
          follow(body).description,
        ])}
      />
    </details>
  );
}

function Objects({ heading, schemas }: { heading: string; schemas: Record<string, Schema | undefined> }) {
  return (
    <section class="card reference">
      <h2>{heading}</h2>
      {Object.entries(schemas).map(
        ([name, schema]) =>
          schema && (
            <details key={name} class="route">
              <summary>
                <code>{name}</code>
                <span class="muted">
                  <Prose text={schema.description} />
                </span>
              </summary>
              {schema.properties ? <Properties schema={schema} /> : <p>{typeOf(schema)}</p>}
            </details>
          ),
      )}
    </section>
  );
}

export function ReferencePage() {
  useTitle("API reference");
  const { value, error } = useLoad(null, () =>
    Promise.all([get<OpenApi>("openapi.json"), get<Schema>("job.schema.json")]),
  );
  if (!value) return error ? <Failure heading="The reference cannot be shown" error={error} /> : <Waiting />;
  const [api, job] = value;
  const routes = Object.entries(api.paths).flatMap(([path, item]) =>
    METHODS.flatMap((method) => (item[method] ? { path, method, operation: item[method] } : [])),
  );
  const jobKeys = Object.entries(job.properties ?? {}).filter(([, schema]) => !schema["x-hidden"]);
  return (
    <>
      <div class="heading">
        <div>
          <h1>API reference</h1>
          <p class="muted">
            {api.info.description} Routes are under <code>{apiUrl("")}</code>.
          </p>
        </div>
        <div class="buttons">
          <a class="button" href={apiUrl("openapi.json")}>
            openapi.json
          </a>
          <a class="button" href={apiUrl("job.schema.json")}>
            job.schema.json
          </a>
        </div>
      </div>
      {api.tags.map(({ name }) => (
        <section key={name} class="card reference">
          <h2>{name}</h2>
          {routes.map(
            (one) => one.operation.tags.includes(name) && <Route key={one.method + one.path} api={api} {...one} />,
          )}
        </section>
      ))}
      <Objects heading="Keys of a job" schemas={Object.fromEntries(jobKeys)} />
      <Objects heading="Parts of a job" schemas={job.$defs ?? {}} />
      <Objects heading="Objects in requests and responses" schemas={api.components.schemas} />
      <p class="help">
        This page is built with <a href="licences.txt">free software</a>.
      </p>
    </>
  );
}
