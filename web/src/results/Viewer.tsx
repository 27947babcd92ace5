import { useEffect, useRef, useState } from "preact/hooks";
import { apiUrl, path } from "../api/client";
import { isActive } from "../api/jobs";
import { currentLink, type Params, setParams } from "../app/router";
import { download, fileName } from "../lib/download";
import type { LineScene } from "../plot/lines";
import { Button, Tabs } from "../ui/controls";
import { copyText } from "../ui/dialog";
import { Menu, type MenuItem } from "../ui/Menu";
import { videoOf } from "./capture";
import { storedFields } from "./fields";
import type { Shown } from "./figure";
import { downloadCurves, pictureDownloads } from "./figureDownloads";
import { gaugesOf, hasStatistics } from "./gauges/records";
import { Player } from "./Player";
import { usePlayback } from "./playback";
import type { Run, Runs } from "./run";
import type { Views } from "./views";

function serverDownloads(run: Run, frame: number, field: string | undefined): (MenuItem | false)[] {
  const url = (file: string, query = {}) => apiUrl(path`jobs/${run.job.id}/${file}`, query);
  return [
    { label: "This frame (CSV)", url: url("export.csv", { frame }) },
    run.results.axes.length === 2 && {
      label: "This map (GeoTIFF)",
      url: url("export.tif", { frame, field: storedFields(run, field).join() }),
    },
    { label: "This frame (PDF)", url: url("export.pdf", { frame, field: storedFields(run, field)[0] }) },
    { label: "This frame (VTK)", url: url("export.vti", { frame }) },
    { label: "All frames (NetCDF)", url: url("export.nc") },
    gaugesOf(run).length > 0 && { label: "Gauges (CSV)", url: url("gauges.csv") },
    hasStatistics(run) && { label: "Statistics (CSV)", url: url("statistics.csv") },
    { label: "The job (JSON)", url: url("job.json") },
    !isActive(run.job) && { label: "The whole job (ZIP)", url: url("archive.zip") },
  ];
}

interface Props {
  runs: Runs;
  views: Views;
  params: Params;
  title: string;
}

export function Viewer({ runs, views, params, title }: Props) {
  const [run] = runs;
  const view = views.find(({ id }) => id === params.view) ?? views[0];
  const root = useRef<HTMLElement>(null);
  const shownFrame = useRef<number | undefined>(undefined);
  const shownLines = useRef<LineScene | undefined>(undefined);
  const [hasLines, setHasLines] = useState(false);
  const [filming, setFilming] = useState<number>();
  const filmWanted = useRef(false);
  const playback = usePlayback(run, params, view.animated && filming === undefined, shownFrame);
  const frame = filming ?? playback.frame;
  const stopFilming = () => {
    filmWanted.current = false;
  };
  useEffect(() => stopFilming, [view]);

  const onShown = ({ frame, lines }: Shown) => {
    shownFrame.current = frame;
    shownLines.current = lines;
    setHasLines(lines !== undefined);
  };
  const stage = () => root.current?.querySelector<HTMLElement>(".stage") as HTMLElement;
  const show = async (wanted: number) => {
    setFilming(wanted);
    do await new Promise((resume) => setTimeout(resume, 5));
    while (filmWanted.current && (shownFrame.current !== wanted || stage().ariaBusy === "true"));
    return filmWanted.current;
  };
  const saveVideo = async () => {
    filmWanted.current = true;
    try {
      const video = await videoOf(stage(), { frames: playback.last + 1, rate: playback.rate, show });
      if (video) download(video.blob, fileName(title, video.extension));
    } finally {
      setFilming(undefined);
    }
  };
  const downloads = [
    ...pictureDownloads(stage, title),
    view.animated && filming === undefined && { label: "Video", run: saveVideo },
    hasLines && {
      label: "These curves (CSV)",
      run: () => shownLines.current && downloadCurves(shownLines.current, title),
    },
    ...(runs.length === 1 ? serverDownloads(run, frame, params.field) : []),
  ];
  // A scale or a zoom suits only views of the same kind.
  const choose = (id: string) => {
    if (id === view.id) return;
    const alike = [id, view.id].every((one) => ["map", "surface"].includes(one));
    onShown({});
    setParams({ view: id, ...(!alike && { range: undefined, colours: undefined }) });
  };

  return (
    <section ref={root} class="card viewer" aria-label="Results">
      <div class="toolbar">
        <Tabs label="View" value={view.id} choices={views.map(({ id, label }) => [id, label])} onChange={choose} />
        <div class="buttons">
          <Button
            icon="link"
            onClick={() =>
              copyText("Link", currentLink({ play: undefined, frame: view.animated ? String(frame) : undefined }))
            }
          >
            Copy link
          </Button>
          <Menu icon="download" items={downloads}>
            Download
          </Menu>
        </div>
      </div>
      <view.Figure
        runs={runs}
        params={params}
        title={title}
        frame={frame}
        playing={playback.playing || filming !== undefined}
        onShown={onShown}
      />
      {view.animated && filming === undefined && <Player run={run} playback={playback} />}
      {filming !== undefined && (
        <div class="player">
          Making the video
          <progress aria-label="Video" value={filming} max={playback.last} />
          <Button onClick={stopFilming}>Stop</Button>
        </div>
      )}
    </section>
  );
}
