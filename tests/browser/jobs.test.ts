import assert from "node:assert/strict";
import { ENDLESS, SOLITON, TILTED } from "./support/jobs";
import { lab } from "./support/lab";
import { Plot } from "./support/plots";
import { eventually } from "./support/visit";

lab("managing jobs", (test) => {
  test("keeps the list live through queueing, cancelling, searching, renaming and deleting", async ({
    user,
    visit,
  }) => {
    await visit.go("jobs");
    await visit.see("No jobs yet.");
    await user.submit(ENDLESS);
    await visit.labelled("Progress").waitFor();
    await user.submit({ ...SOLITON, name: "First" });
    await user.submit({ ...SOLITON, name: "Second" });
    const row = (name: string) => visit.page.locator(".row", { hasText: name });
    await row("First").getByText("Next in the queue").waitFor();
    await row("Second").getByText("Number 2 in the queue").waitFor();

    await visit.choose("Actions for First", "Cancel");
    await row("Second").getByText("Next in the queue").waitFor();
    await visit.choose("Actions for Endless", "Cancel");
    await row("Second").getByText("Succeeded").waitFor();

    const titles = (expected: string[]) =>
      eventually(async () => assert.deepEqual(await visit.page.locator(".row-title").allInnerTexts(), expected));
    await visit.labelled("Status").selectOption("Cancelled");
    await titles(["First", "Endless"]);
    await visit.labelled("Search by name").fill("fir");
    await titles(["First"]);
    await visit.choose("Actions for First", "Rename…");
    await visit.labelled("Name").fill("Fir tree");
    await visit.confirm("Rename");
    await titles(["Fir tree"]);
    await visit.choose("Actions for Fir tree", "Delete…");
    await visit.confirm("Delete");
    await visit.see("No job matches.");
    assert.deepEqual(
      (await user.jobs()).map((job) => job.name),
      ["Second", "Endless"],
    );
  });

  test("continues a finished job, and shares it with another user who can only look", async ({
    daemon,
    user,
    visit,
    open,
  }) => {
    const id = await user.run(SOLITON);
    await visit.go(`jobs/${id}`);
    await visit.choose("Actions", "Continue…");
    await visit.labelled("End time (s)").fill("30");
    await visit.confirm("Continue");
    await visit.page.getByRole("application", { name: "t = 30 s" }).waitFor();
    await visit.see("15 / 15");

    const other = await open();
    await other.logIn(daemon.addUser());
    await other.go("jobs");
    await other.see("No jobs yet.");
    await visit.choose("Actions", "Share with the lab");
    await other.button("Actions for Soliton").click();
    assert.deepEqual(await other.page.locator(".menu li").allInnerTexts(), ["Clone"]);
    await visit.choose("Actions", "Stop sharing");
    await other.see("No jobs yet.");
  });

  test("shows why a job failed", async ({ daemon, user, visit }) => {
    const id = await user.submit(ENDLESS);
    await daemon.addUser({ admin: true }).call("PATCH", `users/${user.name}`, { quotas: { run_seconds: 1 } });
    await visit.go(`jobs/${id}`);
    await visit.see("The run failed.");
    const { error } = await user.call("GET", `jobs/${id}`);
    assert.ok(error);
    await visit.see(error);
    await visit.go("jobs");
    await visit.see(error);
  });

  test("shows the error estimate with its advice", async ({ user, visit }) => {
    const id = await user.run({ ...SOLITON, verify: true });
    const estimate = (await user.call("GET", `jobs/${id}`)).summary?.error_estimate;
    assert.ok(estimate?.advice);
    await visit.go(`jobs/${id}`);
    const [amount, units] = (await visit.page.locator(".headline").innerText()).split(" ");
    assert.deepEqual([Number(amount), units], [Number(estimate.total.toPrecision(2)), "m"]);
    await visit.see(estimate.advice);
  });

  test("shows each warning once", async ({ user, visit }) => {
    const id = await user.run({ ...SOLITON, grid: { x: { min: 0, max: 1000, cells: 20 } } });
    const { warnings } = await user.call("GET", `jobs/${id}`);
    assert.ok(warnings.length > 0, "cells of 50 depths deserve a warning");
    await visit.go(`jobs/${id}`);
    for (const { detail } of warnings) {
      await visit.see(detail);
      assert.equal(await visit.page.getByText(detail).count(), 1);
    }
  });

  test("makes the best of a damaged link", async ({ user, visit }) => {
    const [line, plane] = [await user.run(SOLITON), await user.run(TILTED)];
    const damage =
      "frame=99.5&field=nil&range=2,1&zoom=1,2&x=a&line=5,5,5,5&camera=0,,9&keep=-1,x,99&rate=0&colours=0&gauge=nil";
    for (const [id, views] of [
      [line, ["nil", "space-time", "gauges"]],
      [plane, ["map", "schlieren", "section"]],
    ] as const) {
      for (const view of views) {
        await visit.go(`jobs/${id}?view=${view}&${damage}`);
        await new Plot(visit).probe(0.5, 0.45);
      }
    }
    visit.expectError(/404/);
    await visit.go("jobs/nil");
    await visit.see("This job cannot be shown");
  });

  test("keeps markup in names as text", async ({ user, visit }) => {
    const name = "<img src=x onerror=alert(1)>";
    const id = await user.run({ ...SOLITON, name, output: { gauges: [{ name, x: 60 }] } });
    await user.call("POST", `files?name=${encodeURIComponent(name)}`, `time,${name}\n0,1\n1,2\n`);
    for (const route of ["jobs", "files", `jobs/${id}`, `compare?jobs=${id}`, `jobs/${id}?view=gauges`]) {
      await visit.go(route);
      await visit.see(name);
      await visit.settle();
      assert.equal(await visit.page.locator("main img").count(), 0);
    }
    assert.ok((await new Plot(visit).probe(0.5, 0.5)).text.includes(name));
    assert.equal(await visit.page.title(), `${name} · Undular`);
    await visit.choose("Actions", "Delete…");
    await visit.page.getByRole("dialog").getByText(name).waitFor();
    assert.equal(await visit.page.locator('img[src="x"]').count(), 0);
  });
});
