import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Job } from "../../../web/src/api/types";

export const PROGRAM = process.env.UNDULAR ?? "build/undular";
export const PASSWORD = "correct horse battery";

/** The real daemon, on loopback, with a data folder of its own. */
export class Daemon {
  readonly folder = mkdtempSync(join(tmpdir(), "undular-browser-"));
  url = "http://127.0.0.1:0";
  private process: ChildProcess | undefined;
  private users = 0;

  constructor(private readonly cores = 1) {}

  /** After a stop, it starts on the same port. */
  async start(): Promise<void> {
    const flags = ["--data", join(this.folder, "data"), "--listen", new URL(this.url).host, "--cores", `${this.cores}`];
    const child = spawn(PROGRAM, ["serve", ...flags], { stdio: ["ignore", "pipe", "pipe"] });
    this.process = child;
    let complaints = "";
    child.stderr.on("data", (text) => {
      complaints = (complaints + text).slice(-2000);
    });
    this.url = await new Promise((resolve, reject) => {
      createInterface(child.stdout).on("line", (line) => {
        const url = line.match(/listening on (http\S*[^\s/])/)?.[1];
        if (url) resolve(url);
      });
      child.on("error", reject).on("exit", () => reject(new Error(`The daemon did not start: ${complaints}`)));
    });
  }

  async stop(signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
    if (this.process?.kill(signal)) await once(this.process, "exit");
  }

  async remove(): Promise<void> {
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }

  command(words: string[], input = ""): string {
    return execFileSync(PROGRAM, [...words, "--data", join(this.folder, "data")], {
      input,
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
  }

  addUser({ name = `user${++this.users}`, admin = false } = {}): Member {
    return new Member(this, name, this.command(["user", "add", name, ...(admin ? ["--admin"] : [])]));
  }
}

/** A user, who reaches the API by token. */
export class Member {
  constructor(
    private readonly daemon: Daemon,
    readonly name: string,
    readonly token: string,
  ) {}

  async call<T = Job>(method: string, route: string, body?: object | string): Promise<T> {
    const response = await fetch(`${this.daemon.url}/api/v1/${route}`, {
      method,
      headers: { Authorization: `Bearer ${this.token}` },
      body: typeof body === "object" ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${route}: ${response.status} ${text}`);
    return JSON.parse(text || "null");
  }

  async submit(job: object): Promise<string> {
    return (await this.call("POST", "jobs", job)).id;
  }

  /** Waits for a job to end, which it must do well. */
  async finish(id: string): Promise<string> {
    for (;;) {
      const job = await this.call("GET", `jobs/${id}?wait=60`);
      if (job.status === "succeeded") return id;
      if (job.status === "failed" || job.status === "cancelled")
        throw new Error(`${job.name} ${job.status}: ${job.error}`);
    }
  }

  async run(job: object): Promise<string> {
    return this.finish(await this.submit(job));
  }

  async jobs(): Promise<Job[]> {
    return (await this.call<{ jobs: Job[] }>("GET", "jobs")).jobs;
  }

  /** The part of a login link from its # on. */
  loginRoute(): string {
    return this.daemon.command(["user", "link", this.name]).match(/#\S+/)?.[0] ?? "";
  }
}
