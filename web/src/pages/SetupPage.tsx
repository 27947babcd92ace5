import { useEffect, useRef, useState } from "preact/hooks";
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
  // The page loads again whenever the server comes back, and the draft must be replaced only once.
  const opening = useRef<string | undefined>(undefined);
  const { value, error } = useLoad(null, async () => {
    opening.current ??= await openingText(source);
    return [await get<Schema>("job.schema.json"), opening.current] as const;
  });
  // From here on it is the draft that a reload should bring back, not the example.
  useEffect(() => value && setParams({ example: undefined, clone: undefined, bed: undefined }), [value]);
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
