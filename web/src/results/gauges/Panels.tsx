import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import type { Loaded } from "../../api/useLoad";
import { LinePlot } from "../../plot/LinePlot";
import type { LineScene } from "../../plot/lines";
import { allCurves, type FigureProps, setNumbers, spanParam, useShown } from "../figure";
import { Layout } from "../figures/Layout";

interface Props {
  figure: FigureProps;
  loaded: Loaded<unknown>;
  options: ComponentChildren;
  scenes: LineScene[];
  /** The parameter of the address that holds the zoom. */
  axis: string;
  hint: string;
}

/** Line plots that zoom together. */
export function Panels({ figure, loaded, options, scenes, axis, hint }: Props) {
  useShown(
    figure,
    undefined,
    useMemo(() => allCurves(scenes), [scenes]),
  );
  const kind = scenes.length > 3 ? "panels two-columns" : scenes.length > 1 ? "panels" : "";
  return (
    <Layout loaded={loaded} options={options} kind={kind}>
      {[...scenes.entries()].map(([index, scene]) => (
        <LinePlot
          key={index}
          scene={scene}
          zoom={spanParam(figure.params, axis)}
          onZoom={(span) => setNumbers(axis, span)}
          hint={index === scenes.length - 1 ? hint : undefined}
        />
      ))}
    </Layout>
  );
}
