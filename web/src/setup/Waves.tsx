import type { Sea } from "../api/types";
import { formatNumber } from "../lib/format";
import type { JsonObject } from "../lib/json";
import { LinePlot } from "../plot/LinePlot";
import { Button } from "../ui/controls";
import type { Suggestion } from "./suggestions";

export function Spectrum({ seas }: { seas: readonly Sea[] }) {
  const [first] = seas;
  if (!first) return null;
  const scene = {
    title: "Spectrum sent",
    note:
      seas.length > 1 ? "" : `Hm0 = ${formatNumber(first.hm0, 3)} m, peak at ${formatNumber(first.peak_period, 3)} s`,
    x: { label: "frequency", units: "Hz" },
    y: { label: "S", units: "m²/Hz" },
    curves: seas.map(({ pointer, frequency, density }) => ({
      name: seas.length > 1 ? pointer : "S",
      x: frequency,
      y: density,
      style: "water" as const,
    })),
  };
  return (
    <div class="spectrum">
      <LinePlot scene={scene} />
    </div>
  );
}

interface Props {
  suggestions: readonly Suggestion[];
  job: JsonObject;
  onChange: (job: JsonObject) => void;
}

export function Suggestions({ suggestions, job, onChange }: Props) {
  if (suggestions.length === 0) return null;
  return (
    <section class="suggestions" aria-label="Suggested for these waves">
      <div class="heading">
        <h3>Suggested for these waves</h3>
        <Button icon="check" onClick={() => onChange(suggestions.reduce((next, { applied }) => applied(next), job))}>
          Use all
        </Button>
      </div>
      <ul>
        {suggestions.map(({ text, applied }) => (
          <li key={text}>
            {text}
            <Button kind="quiet" label={`Use: ${text}`} onClick={() => onChange(applied(job))}>
              Use
            </Button>
          </li>
        ))}
      </ul>
    </section>
  );
}
