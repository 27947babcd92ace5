import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import axe from "axe-core";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import type { Member } from "./daemon";

/** Generous, for a loaded machine. Nothing waits this long unless it fails. */
export const PATIENCE = 90_000;

/** Repeats `check` until it stops throwing. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  for (const deadline = Date.now() + PATIENCE; ; ) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resume) => setTimeout(resume, 50));
    }
  }
}

/** A browser window, which notes all that should never happen in one. */
export class Visit {
  readonly complaints: string[] = [];
  private excuses: RegExp[] = [];

  private constructor(
    readonly page: Page,
    readonly base: string,
  ) {
    page.setDefaultTimeout(PATIENCE);
    page.on(
      "console",
      (message) => message.type() === "error" && this.complain(`${message.text()} ${message.location().url}`),
    );
    page.on("pageerror", (error) => this.complain(`${error.stack}`));
    page.on("dialog", (dialog) => {
      this.complain(`A script opened a dialog: ${dialog.message()}`);
      void dialog.dismiss();
    });
    page.on(
      "request",
      (request) => request.url().includes(base) || this.complain(`Request outside ${base}: ${request.url()}`),
    );
  }

  static async open(browser: Browser, base: string, options: BrowserContextOptions = {}): Promise<Visit> {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, permissions, ...options });
    return new Visit(await context.newPage(), base);
  }

  private complain(text: string): void {
    if (!this.excuses.some((excuse) => excuse.test(text))) this.complaints.push(text);
  }

  /** For a refusal that the test provokes, which the browser itself reports on its console. */
  expectError(pattern: RegExp): void {
    this.excuses.push(pattern);
  }

  async logIn(member: Member): Promise<void> {
    await this.page.goto(`${this.base}/${member.loginRoute()}`);
    await this.link(member.name).waitFor();
  }

  /** Goes to a route, and waits until the page before it has gone. */
  async go(route: string): Promise<void> {
    await this.page.evaluate(
      (hash) =>
        new Promise((arrived) => {
          addEventListener("hashchange", () => setTimeout(arrived), { once: true });
          if (location.hash === hash) dispatchEvent(new HashChangeEvent("hashchange"));
          else location.hash = hash;
        }),
      `#/${route}`,
    );
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  link(name: string | RegExp): Locator {
    return this.page.getByRole("link", { name, exact: true });
  }

  labelled(label: string): Locator {
    return this.page.getByLabel(label, { exact: true });
  }

  see(text: string | RegExp): Promise<void> {
    return this.page.getByText(text).first().waitFor();
  }

  async choose(menu: string, item: string): Promise<void> {
    await this.button(menu).click();
    await this.page.locator(".menu ul").getByText(item, { exact: true }).click();
  }

  async confirm(label: string): Promise<void> {
    await this.page.getByRole("dialog").getByRole("button", { name: label, exact: true }).click();
  }

  /** The file that an action saves. */
  async saved(action: () => Promise<void>): Promise<Buffer> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return readFileSync(await file.path());
  }

  download(item: string, menu = "Download"): Promise<Buffer> {
    return this.saved(() => this.choose(menu, item));
  }

  async upload(button: Locator, name: string, content: string | Buffer): Promise<void> {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), button.click()]);
    await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
  }

  clipboard(): Promise<string> {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** Waits until nothing on the page is still loading. */
  async settle(): Promise<void> {
    await this.page.waitForFunction(
      () => document.querySelector("h1") && !document.querySelector('[aria-busy="true"], .waiting'),
    );
  }

  async assertAccessible(): Promise<void> {
    if (!(await this.page.evaluate("'axe' in window"))) await this.page.evaluate(axe.source);
    const { violations } = await this.page.evaluate<axe.AxeResults>("axe.run({resultTypes: ['violations']})");
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    const findings = serious.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    );
    assert.deepEqual(findings, [], `${this.page.url()}\n${findings.join("\n")}`);
  }
}
