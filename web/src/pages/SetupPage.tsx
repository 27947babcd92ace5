import { useEffect, useState } from "preact/hooks";
import { get } from "../api/client";
import { useLoad } from "../api/useLoad";
import { type Params, setParams, useTitle } from "../app/router";
import { openingText } from "../setup/draft";
import { Editor } from "../setup/Editor";
import type { Schema } from "../setup/schema";
import { Failure, Waiting } from "../ui/notices";

export function SetupPage({ params }: { params: Params }) {
  useTitle("New job");
  const [source] = useState(params);
  const { value, error } = useLoad(null, () => Promise.all([get<Schema>("job.schema.json"), openingText(source)]));
  // From here on it is the draft that a reload should bring back, not the example.
  useEffect(() => value && setParams({ example: undefined, clone: undefined }), [value]);
  if (!value) return error ? <Failure heading="That job cannot be opened" error={error} /> : <Waiting />;
  return (
    <>
      <div class="heading">
        <h1>New job</h1>
      </div>
      <Editor schema={value[0]} opening={value[1]} />
    </>
  );
}
