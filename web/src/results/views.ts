import type { ComponentType } from "preact";
import type { FigureProps } from "./figure";
import { DifferenceFigure, planarRuns } from "./figures/DifferenceFigure";
import { DriftFigure } from "./figures/DriftFigure";
import { GaugesFigure } from "./figures/GaugesFigure";
import { MapFigure } from "./figures/MapFigure";
import { ProfileFigure } from "./figures/ProfileFigure";
import { SchlierenFigure } from "./figures/SchlierenFigure";
import { SectionFigure } from "./figures/SectionFigure";
import { SpaceTimeFigure } from "./figures/SpaceTimeFigure";
import { SpectraFigure } from "./figures/SpectraFigure";
import { StatisticsFigure } from "./figures/StatisticsFigure";
import { SurfaceFigure } from "./figures/SurfaceFigure";
import { gaugesOf, hasStatistics } from "./gauges/records";
import type { Run, Runs } from "./run";

export interface View {
  /** Links name it, so it must not change. */
  id: string;
  label: string;
  Figure: ComponentType<FigureProps>;
  /** Whether it shows one frame at a time. */
  animated: boolean;
}

export type Views = readonly [View, ...View[]];

const PROFILE: View = { id: "profile", label: "Profile", Figure: ProfileFigure, animated: true };
const SPACE_TIME: View = { id: "space-time", label: "Space-time", Figure: SpaceTimeFigure, animated: false };
const MAP: View = { id: "map", label: "Map", Figure: MapFigure, animated: true };
const SURFACE: View = { id: "surface", label: "3-D", Figure: SurfaceFigure, animated: true };
const SCHLIEREN: View = { id: "schlieren", label: "Schlieren", Figure: SchlierenFigure, animated: true };
const SECTION: View = { id: "section", label: "Section", Figure: SectionFigure, animated: true };
const GAUGES: View = { id: "gauges", label: "Gauges", Figure: GaugesFigure, animated: false };
const DIFFERENCE: View = { id: "difference", label: "Difference", Figure: DifferenceFigure, animated: true };
const SPECTRA: View = { id: "spectra", label: "Spectra", Figure: SpectraFigure, animated: false };
const STATISTICS: View = { id: "statistics", label: "Statistics", Figure: StatisticsFigure, animated: false };
const DRIFT: View = { id: "drift", label: "Drift", Figure: DriftFigure, animated: false };

function histories(runs: Runs): View[] {
  const gauged = runs.some((run) => gaugesOf(run).length > 0);
  return [...(gauged ? [GAUGES, SPECTRA] : []), ...(runs.some(hasStatistics) ? [STATISTICS] : []), DRIFT];
}

export function viewsOfJob(run: Run): Views {
  const inSpace: Views = run.results.axes.length === 1 ? [PROFILE, SPACE_TIME] : [MAP, SURFACE, SCHLIEREN, SECTION];
  return [...inSpace, ...histories([run])];
}

export function viewsOfComparison(runs: Runs): Views {
  return [PROFILE, ...(planarRuns(runs).length > 1 ? [DIFFERENCE] : []), ...histories(runs)];
}
