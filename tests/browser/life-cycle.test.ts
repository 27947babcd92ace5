import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Sweep } from "../../web/src/api/types";
import { parseCsv } from "../../web/src/lib/table";
import { Daemon, Member } from "./support/daemon";
import { ENDLESS, SOLITON, TILTED } from "./support/jobs";
import { lab } from "./support/lab";
import { assertNear } from "./support/near";
import { curvesOf } from "./support/plots";
import { eventually } from "./support/visit";

lab("the life of results", (test) => {
  test("lists by age and size, keeps a job, and downloads it", async ({ user, visit }) => {
    await user.run({ ...SOLITON, name: "Old" });
    const id = await user.run({ ...TILTED, name: "Large", output: { frames: 40 } });
    await user.run({ ...SOLITON, name: "New", output: { frames: 1 } });
    await visit.go("jobs");
    for (const [order, titles] of [
      ["Oldest first", ["Old", "Large", "New"]],
      ["Largest first", ["Large", "Old", "New"]],
    ] as const) {
      await visit.labelled("Order").selectOption(order);
      await eventually(async () => assert.deepEqual(await visit.page.locator(".row-title").allInnerTexts(), titles));
    }
    await visit.choose("Actions for Large", "Keep: never expire");
    await visit.see("kept");
    assert.equal((await user.call("GET", `jobs/${id}`)).keep, true);

    await visit.go(`jobs/${id}`);
    assert.equal((await visit.download("This frame (PDF)")).toString("latin1", 0, 4), "%PDF");
    assert.ok((await visit.download("The whole job (ZIP)")).includes("summary.json"));
  });

  test("continues a sweep's cancelled jobs", async ({ user, visit }) => {
    const blocker = await user.submit(ENDLESS);
    const sweep = await user.call<Sweep>("POST", "sweeps", { job: SOLITON, parameters: { "/time/end": [1, 2] } });
    await visit.go(`jobs?group=${sweep.id}`);
    await visit.choose("Actions for the sweep", "Cancel unfinished jobs");
    await visit.see("2 cancelled");
    await user.call("DELETE", `jobs/${blocker}`);
    await visit.choose("Actions for the sweep", "Continue failed and cancelled jobs");
    await visit.see("2 succeeded");
  });

  test("lets an admin free a departed user's space", async ({ daemon, open }) => {
    const departed = daemon.addUser({ name: "departed" });
    await departed.run(SOLITON);
    const [admin, visit] = [daemon.addUser({ admin: true }), await open()];
    await visit.logIn(admin);
    await visit.link("Admin").click();
    await visit.choose("Actions for departed", "Disable");
    await visit.see("Disabled");
    await visit.choose("Actions for departed", "Delete all their data…");
    await visit.confirm("Delete");
    await visit.page.locator(".row", { hasText: "departed" }).getByText("· 0 B").waitFor();
    await admin.call("PATCH", "users/departed", { disabled: false });
    assert.deepEqual(await departed.jobs(), []);
  });

  test("shows a result that the first release wrote", async ({ open }) => {
    const daemon = new Daemon();
    try {
      execFileSync("tar", ["-xzof", "tests/api/samples/data-0.1.0.tar.gz", "-C", daemon.folder]);
      await daemon.start();
      const headers = { Authorization: `Bearer ${readFileSync(join(daemon.folder, "token"), "utf8").trim()}` };
      const [job] = (await (await fetch(`${daemon.url}/api/v1/jobs?sort=oldest`, { headers })).json()).jobs;
      const visit = await open({}, daemon.url);
      await visit.logIn(new Member(daemon, job.owner, ""));
      await visit.go(`jobs/${job.id}?view=gauges`);
      const [shown] = Object.values(await curvesOf(visit));
      const rows = readFileSync(join(daemon.folder, "data/jobs", job.id, "result/gauges.csv"), "utf8");
      const stored = parseCsv(rows).columns[1] ?? [];
      assertNear(Math.max(...(shown?.y ?? [])), Math.max(...stored), 1e-6);
      await visit.go(`jobs/${job.id}`);
      assert.ok("surface" in (await curvesOf(visit)));
      await visit.page.close();
    } finally {
      await daemon.remove();
    }
  });
});
