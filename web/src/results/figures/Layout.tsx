import type { ComponentChildren } from "preact";
import type { Loaded } from "../../api/useLoad";
import { Problem, Waiting } from "../../ui/notices";

interface Props {
  loaded?: Loaded<unknown>;
  options?: ComponentChildren;
  kind?: string;
  children: ComponentChildren;
}

/** A figure's controls above its stage. The stage is what a picture or a video is made of. */
export function Layout({ loaded, options, kind = "", children }: Props) {
  return (
    <>
      <div class="options">{options}</div>
      <div class={`stage ${kind}`} aria-busy={loaded?.pending ?? false}>
        <Problem error={loaded?.error} />
        {loaded && loaded.value === undefined ? loaded.error === undefined && <Waiting /> : children}
      </div>
    </>
  );
}
