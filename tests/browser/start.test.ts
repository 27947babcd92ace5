import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import type { Example } from "../../web/src/api/types";
import { fieldsWithMaps, withMaps } from "../../web/src/setup/beds";
import { PASSWORD } from "./support/daemon";
import { ENDLESS, SOLITON } from "./support/jobs";
import { lab } from "./support/lab";
import { Plot } from "./support/plots";
import { eventually, type Visit } from "./support/visit";

const progressOf = async (visit: Visit) => Number(await visit.labelled("Progress").getAttribute("value"));

lab("starting out", (test) => {
  test("logs in, runs the first example and shows it moving", async ({ daemon, user, open }) => {
    daemon.command(["user", "password", user.name], `${PASSWORD}\n`);
    const visit = await open();
    visit.expectError(/401.*\/session/);
    await visit.page.goto(daemon.url);
    await visit.labelled("Name").fill(user.name);
    await visit.labelled("Password").fill("not the password");
    await visit.button("Log in").click();
    await visit.page.getByRole("alert").waitFor();
    await visit.labelled("Password").fill(PASSWORD);
    await visit.button("Log in").click();

    const { examples } = await user.call<{ examples: Example[] }>("GET", "examples");
    await visit.button(`Run ${examples[0]?.title}`).waitFor();
    assert.equal(await visit.button(/^Run /).count(), examples.length);
    await visit.button(`Run ${examples[0]?.title}`).click();
    const times = new Set<string | null>();
    await eventually(async () => assert.ok(times.add(await new Plot(visit).area.getAttribute("aria-label")).size >= 3));
  });

  test("shows progress and new frames as they come, and carries on after the daemon is killed", async ({
    daemon,
    user,
    visit,
  }) => {
    await visit.go(`jobs/${await user.submit(ENDLESS)}`);
    const advances = async () => {
      const [progress, time] = [await progressOf(visit), await new Plot(visit).area.getAttribute("aria-label")];
      await eventually(async () => assert.ok((await progressOf(visit)) > progress));
      await eventually(async () => assert.notEqual(await new Plot(visit).area.getAttribute("aria-label"), time));
    };
    await advances();
    await visit.see(/ left$/);

    // The frames since the last checkpoint are withdrawn until the resumed run makes them again.
    visit.expectError(/net::ERR_|404.*\/frames/);
    await daemon.stop("SIGKILL");
    try {
      await visit.see("The server cannot be reached");
    } finally {
      await daemon.start();
    }
    await visit.page.getByText("The server cannot be reached").waitFor({ state: "detached" });
    await advances();
    await advances();
  });

  test("runs an example together with its counterpart", async ({ user, visit }) => {
    await visit.button(/^Compare Solitary wave with/).click();
    await visit.page.getByRole("application", { name: "Comparison" }).waitFor();
    const names = (await user.jobs()).map((job) => job.name);
    assert.equal(new Set(names).size, 2);
    await eventually(async () => {
      const { text } = await new Plot(visit).probe(0.5, 0.5);
      for (const name of names) assert.ok(text.includes(name), text);
    });
  });

  test("has a picture for every example, and can preview each coast with the fields for its maps", async ({
    daemon,
    user,
  }) => {
    const { examples } = await user.call<{ examples: Example[] }>("GET", "examples");
    for (const { id, job } of examples) {
      assert.ok(
        existsSync(`web/pictures/example-${id}.webp`),
        `${id} has no picture: run make web-pictures PICTURES=${id}`,
      );
      if (!fieldsWithMaps(job)) continue;
      // Few cells stand for a grid so large that the preview thins it.
      const preview = await fetch(`${daemon.url}/api/v1/jobs/preview?size=24`, {
        method: "POST",
        headers: { Authorization: `Bearer ${user.token}` },
        body: JSON.stringify(withMaps(job)),
      });
      assert.ok(preview.ok, `${id}: ${await preview.text()}`);
    }
  });

  test("sends a strict content security policy", async ({ daemon }) => {
    const policy = (await fetch(daemon.url)).headers.get("Content-Security-Policy") ?? "";
    assert.match(policy, /default-src 'none'.*script-src 'self'/);
    assert.doesNotMatch(policy, /unsafe|\*|https?:/);
  });

  test("works behind a proxy under a sub-path", async ({ daemon, user, open }) => {
    const proxy = createServer((incoming, outgoing) => {
      const { method, headers, url = "" } = incoming;
      const upstream = request(daemon.url + url.replace("/lab/waves", ""), { method, headers }, (answer) =>
        answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers)),
      );
      outgoing.on("close", () => upstream.destroy());
      incoming.pipe(upstream.on("error", () => outgoing.destroy()));
    }).listen(0, "127.0.0.1");
    await once(proxy, "listening");
    const visit = await open({}, `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/lab/waves`);
    try {
      await visit.logIn(user);
      await visit.go(`jobs/${await user.submit(SOLITON)}`);
      await visit.see("Succeeded");
      assert.match((await visit.download("Gauges (CSV)")).toString(), /^time,pier/);
    } finally {
      await visit.page.close();
      proxy.close();
      proxy.closeAllConnections();
    }
  });

  test("adds a user, who sets a password, makes a token and is then disabled", async ({ daemon, open }) => {
    const admin = await open();
    await admin.logIn(daemon.addUser({ admin: true }));
    await admin.link("Admin").click();
    await admin.button("Add a user").click();
    await admin.labelled("Name").fill("newcomer");
    await admin.confirm("Add");
    await admin.confirm("Copy");
    await admin.choose("Actions for newcomer", "Set quotas…");
    await admin.labelled("Disk (GB)").fill("1.5");
    await admin.confirm("Save");
    await admin.see("of 1.5 GB");

    const visit = await open();
    await visit.page.goto(await admin.clipboard());
    await visit.link("newcomer").click();
    await visit.labelled("New password").fill(PASSWORD);
    await visit.button("Set password").click();
    await visit.see("The password is set.");
    await visit.button("New token").click();
    await visit.labelled("What is it for?").fill("laptop");
    await visit.confirm("Create");
    const headers = { Authorization: `Bearer ${await visit.page.locator("dialog pre").innerText()}` };
    await visit.confirm("Close");
    const status = async () => (await fetch(`${daemon.url}/api/v1/jobs`, { headers })).status;
    assert.equal(await status(), 200);
    await visit.button("Revoke laptop").click();
    await visit.confirm("Revoke");
    await eventually(async () => assert.equal(await status(), 401));

    visit.expectError(/401|ERR_INCOMPLETE_CHUNKED/);
    await admin.choose("Actions for newcomer", "Disable");
    await admin.see("Disabled");
    await visit.go("jobs");
    await visit.button("Log in").waitFor();
  });
});
