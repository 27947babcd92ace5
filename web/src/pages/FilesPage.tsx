import { apiUrl, path, send } from "../api/client";
import type { InputFile } from "../api/types";
import { go, useTitle } from "../app/router";
import { filesChanged, UploadButton, useFiles } from "../files/uploads";
import { ownerActions, owns } from "../jobs/actions";
import { formatBytes, formatDate } from "../lib/format";
import { confirmRemoval, copyText } from "../ui/dialog";
import { Menu } from "../ui/Menu";
import { Problem, Waiting } from "../ui/notices";

function FileRow({ file }: { file: InputFile }) {
  const route = path`files/${file.id}`;
  const name = file.name || file.id;
  const remove = () =>
    confirmRemoval("Delete the file?", `Jobs that already use “${name}” keep their copy.`, "Delete", async () => {
      await send("DELETE", route);
      filesChanged();
    });
  const { summary, notes = [], error } = file.description;
  return (
    <li class="row">
      <div class="row-main">
        <span class="row-title">{name}</span>
        {summary && <p>{[summary, ...notes].join(" ")}</p>}
        {error && <p class="fault">{error}</p>}
        <p class="muted">
          {[
            formatBytes(file.bytes),
            !owns(file) && `by ${file.owner}`,
            file.shared && "shared",
            formatDate(file.created_at),
          ]
            .filter(Boolean)
            .join(" · ")}
        </p>
      </div>
      <Menu
        icon="more"
        label={`Actions for ${name}`}
        items={[
          Boolean(file.description.grid) && {
            label: "Start a job on this bed",
            run: () => go("new", { bed: file.id }),
          },
          { label: "Copy as a field", run: () => copyText("Field", JSON.stringify({ file: file.id })) },
          { label: "Download", url: apiUrl(`${route}/content`) },
          ...(owns(file)
            ? [...ownerActions(route, file, filesChanged), { label: "Delete…", danger: true, run: remove }]
            : []),
        ]}
      />
    </li>
  );
}

export function FilesPage() {
  useTitle("Files");
  const { value: files, error } = useFiles();
  return (
    <>
      <div class="heading">
        <div>
          <h1>Files</h1>
          <p class="muted">
            Sea beds and other fields, time series for wave makers, and measurements to lay over gauges.
          </p>
        </div>
        <UploadButton kind="primary">Upload a file</UploadButton>
      </div>
      <Problem error={error} />
      <section class="card" aria-label="List of files">
        {!files && !error && <Waiting />}
        <ul class="rows">
          {files?.map((file) => (
            <FileRow key={file.id} file={file} />
          ))}
        </ul>
        {files?.length === 0 && (
          <p class="empty">
            No files yet. GeoTIFF, ESRI ASCII, GeoClaw topo, XYZ, plain matrices, NetCDF and CSV are read as they are.
          </p>
        )}
      </section>
    </>
  );
}
