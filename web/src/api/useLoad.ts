import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { useLatest } from "../lib/hooks";
import { useStore } from "../lib/store";
import { ApiError } from "./client";
import { epoch } from "./events";

export interface Loaded<T> {
  /** The newest answer, which while `pending` is for an earlier key. */
  value?: T;
  error?: unknown;
  pending: boolean;
}

const RETRY_MILLISECONDS = 1500;

/**
 * Loads again whenever `key` changes or the server comes back. One load runs at a time and keys that pass
 * meanwhile are skipped, so scrubbing or a stream of events neither floods the server nor starves the screen.
 */
export function useLoad<T>(key: unknown, load: () => Promise<T>): Loaded<T> {
  const wanted = JSON.stringify([key, useStore(epoch)]);
  const latest = useLatest({ wanted, load });
  const [state, setState] = useState<{ answered?: string; value?: T; error?: unknown }>({});
  const life = useRef({ busy: false, ended: false }).current;

  useLayoutEffect(() => {
    if (life.busy) return;
    life.busy = true;
    void (async () => {
      for (let answered: string | undefined; answered !== latest.current.wanted && !life.ended; ) {
        const asked = latest.current;
        try {
          setState({ answered: asked.wanted, value: await asked.load() });
          answered = asked.wanted;
        } catch (error) {
          if (error instanceof ApiError && error.passing) {
            await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
          } else {
            setState({ answered: asked.wanted, error });
            answered = asked.wanted;
          }
        }
      }
      life.busy = false;
    })();
  }, [wanted]);
  useLayoutEffect(
    () => () => {
      life.ended = true;
    },
    [],
  );
  return { value: state.value, error: state.error, pending: state.answered !== wanted };
}
