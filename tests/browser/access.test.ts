import assert from "node:assert/strict";
import { SOLITON, TILTED, tilt } from "./support/jobs";
import { lab } from "./support/lab";
import { assertNear } from "./support/near";
import { Plot } from "./support/plots";

const SCREENS = {
  "a light desktop": { colorScheme: "light" },
  "a dark phone": { colorScheme: "dark", viewport: { width: 360, height: 740 }, hasTouch: true },
} as const;

lab("access for all", (test) => {
  for (const [screen, options] of Object.entries(SCREENS)) {
    test(`every page fits ${screen} and has no serious axe-core finding`, async ({ daemon, open }) => {
      const admin = daemon.addUser({ admin: true });
      const [line, plane] = [await admin.run({ ...SOLITON, verify: true }), await admin.run(TILTED)];
      await admin.call("POST", "files?name=series.csv", "time,level\n0,1\n1,2\n");
      const visit = await open(options);
      const check = async () => {
        await visit.settle();
        await visit.assertAccessible();
        const overflow = await visit.page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
        assert.ok(overflow <= 0, `${visit.page.url()} is ${overflow} pixels too wide`);
      };
      await visit.page.goto(daemon.url);
      await check();
      assert.equal(await visit.page.locator("html").getAttribute("data-theme"), options.colorScheme);
      await visit.logIn(admin);
      const figures = [`${line}`, `${line}?view=gauges`, `${plane}`, `${plane}?view=section`].map(
        (end) => `jobs/${end}`,
      );
      for (const route of [
        "",
        "new?example=beach",
        "jobs",
        ...figures,
        `compare?jobs=${line},${plane}`,
        "files",
        "account",
        "admin",
        "api",
      ]) {
        await visit.go(route);
        await check();
      }
    });
  }

  test("a job can be opened, scrubbed, read and renamed by keyboard alone", async ({ user, visit }) => {
    await user.run(TILTED);
    const { keyboard } = visit.page;
    const tabTo = async (target: ReturnType<typeof visit.link>) => {
      await target.waitFor();
      for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
        assert.ok(presses < 60, `Tab never reaches ${target}`);
        await keyboard.press("Tab");
      }
    };
    await visit.go("jobs");
    await tabTo(visit.link("Tilted"));
    await keyboard.press("Enter");
    await tabTo(visit.button("Actions"));
    await keyboard.press("Enter");
    await tabTo(visit.button("Rename…"));
    await keyboard.press("Enter");
    await tabTo(visit.labelled("Name"));
    await keyboard.press("End");
    await keyboard.type(" plane\n");
    await visit.page.getByRole("heading", { name: "Tilted plane" }).waitFor();

    await tabTo(visit.labelled("Frame"));
    await keyboard.press("Home");
    await visit.settle();
    const plot = new Plot(visit);
    await tabTo(plot.area);
    for (const key of ["ArrowRight", "ArrowRight", "ArrowUp", "+"]) await keyboard.press(key);
    const { x = 0, y = 0, surface } = (await plot.read()).values;
    assertNear(x, 12, 0.5);
    assertNear(surface, tilt(x, y), 2e-4);
    await visit.page.waitForURL(/zoom=/);
  });
});
