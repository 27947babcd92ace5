import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import type { Browser, BrowserContextOptions } from "playwright-core";
import { launch } from "./chromium";
import { Daemon, type Member } from "./daemon";
import { Visit } from "./visit";

export interface Scene {
  daemon: Daemon;
  /** A new user, logged in to `visit`. */
  user: Member;
  visit: Visit;
  /** Another window, with nobody logged in. */
  open: (options?: BrowserContextOptions, base?: string) => Promise<Visit>;
}

export type Test = (name: string, body: (scene: Scene) => Promise<void>) => void;

/** Tests that share a daemon and a browser. Each one also fails on any error in a window's console. */
export function lab(title: string, define: (test: Test) => void): void {
  describe(title, () => {
    let daemon: Daemon;
    let browser: Browser;
    before(async () => {
      daemon = new Daemon();
      [browser] = await Promise.all([launch(), daemon.start()]);
    });
    after(async () => {
      await browser?.close();
      await daemon.remove();
    });
    define((name, body) =>
      it(name, async () => {
        const visits: Visit[] = [];
        const open = async (options?: BrowserContextOptions, base = daemon.url) => {
          const visit = await Visit.open(browser, base, options);
          visits.push(visit);
          return visit;
        };
        const user = daemon.addUser();
        try {
          const visit = await open();
          await visit.logIn(user);
          await body({ daemon, user, visit, open });
          assert.deepEqual(
            visits.flatMap(({ complaints }) => complaints),
            [],
          );
        } finally {
          for (const { page } of visits) await page.context().close();
          // A job left running would hold the only core.
          for (const job of await user.jobs()) if (job.owner === user.name) await user.call("DELETE", `jobs/${job.id}`);
        }
      }));
  });
}
