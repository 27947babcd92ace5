import { numbersIn, numbersParam, setParams } from "../../app/router";
import { clamp, type Point } from "../../lib/span";
import { MapPlot } from "../../plot/MapPlot";
import { Button, NumberBox } from "../../ui/controls";
import { CUTS, type CutName, namedCut } from "../cuts";
import type { FigureProps } from "../figure";
import { colourScale } from "../options";
import { inSpace, mapFrame, planeOf, SliceControl, setZoom, useLayers } from "../plane";
import { useProfiles } from "../profiles";
import { chosenField } from "../run";
import { Layout } from "./Layout";

const hasLength = (ends: readonly number[]) => ends[0] !== ends[2] || ends[1] !== ends[3];

function setLine(ends: readonly number[]): void {
  if (hasLength(ends)) setParams({ line: numbersParam(ends), x: undefined });
}

export function SectionFigure(props: FigureProps) {
  const {
    runs: [run],
    params,
  } = props;
  const plane = planeOf(run, params);
  const { across, up, domain } = plane;
  const preset = (name: CutName) => {
    const { from, to } = namedCut(
      [
        { ...across, name: "x" },
        { ...up, name: "y" },
      ],
      name,
      false,
    );
    return [...from, ...to];
  };
  const asked = numbersIn(params.line, 4)?.map((end, i) => clamp(end, ...(i % 2 ? domain.y : domain.x)));
  const ends = asked && hasLength(asked) ? asked : preset("x");
  const [from, to] = [ends.slice(0, 2), ends.slice(2)] as unknown as [Point, Point];
  const cut = { from: inSpace(plane, from), to: inSpace(plane, to), start: 0 };
  const profiles = useProfiles(props, [{ run, name: "", cut }], { label: "distance from A", units: "m" });
  const map = useLayers(props, plane, chosenField(run, params.field).name).value;

  const boxes = ["A", "B"].map((end, index) => (
    <span key={end} class="inline">
      {[across, up].map((axis, i) => (
        <NumberBox
          key={axis.name}
          label={`${axis.name} of ${end}`}
          value={ends[2 * index + i] ?? 0}
          onChange={(value) => setLine(ends.with(2 * index + i, value))}
        />
      ))}
    </span>
  ));
  const options = (
    <>
      {profiles.options}
      <SliceControl run={run} plane={plane} />
      <span class="inline">
        {CUTS.map(([name]) => (
          <Button key={name} onClick={() => setLine(preset(name))}>
            {{ x: `Along ${across.name}`, y: `Along ${up.name}`, diagonal: "Diagonal" }[name]}
          </Button>
        ))}
      </span>
      {boxes}
    </>
  );
  return (
    <Layout loaded={profiles.loaded} options={options} kind="pair">
      {map && (
        <MapPlot
          scene={{
            ...mapFrame(run, map.plane, params),
            title: "",
            note: "",
            layers: map.layers,
            scale: colourScale(run, chosenField(run, map.field), params, map.layers[0]),
            relief: { field: 0, land: 1 },
            markers: [
              { name: "A", at: from },
              { name: "B", at: to },
            ],
            shapes: [{ kind: "line", points: [from, to], colour: "#ffffff" }],
          }}
          hint="Drag to draw the line."
          onView={setZoom}
          onLine={([start, end]) => setLine([...start, ...end])}
        />
      )}
      {profiles.plot}
    </Layout>
  );
}
