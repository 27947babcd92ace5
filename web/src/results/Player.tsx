import { setParams } from "../app/router";
import { Button, Select } from "../ui/controls";
import { type Playback, RATES } from "./playback";
import { type Run, timeOf, timeText } from "./run";

export function Player({ run, playback }: { run: Run; playback: Playback }) {
  const { frame, last, playing, rate, play, seek } = playback;
  const time = timeText(timeOf(run, frame));
  return (
    <div class="player">
      <Button
        kind="primary round"
        icon={playing ? "pause" : "play"}
        label={playing ? "Pause" : "Play"}
        onClick={() => (playing ? seek(frame) : play())}
      />
      <Button kind="quiet" icon="previous" label="Previous frame" onClick={() => seek(frame - 1)} />
      <Button kind="quiet" icon="next" label="Next frame" onClick={() => seek(frame + 1)} />
      <input
        type="range"
        aria-label="Frame"
        aria-valuetext={time}
        min={0}
        max={last}
        value={frame}
        onInput={(event) => seek(event.currentTarget.valueAsNumber)}
      />
      <span class="counter muted">
        {frame} / {last}
      </span>
      <Select
        bare
        label="Frames a second"
        value={String(rate)}
        choices={RATES.map((choice) => [String(choice), `${choice} fps`])}
        onChange={(choice) => setParams({ rate: choice })}
      />
    </div>
  );
}
