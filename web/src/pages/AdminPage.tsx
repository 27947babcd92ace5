import { get, path, send } from "../api/client";
import { useJobEvents } from "../api/events";
import type { Quotas, Server, User } from "../api/types";
import { useLoad } from "../api/useLoad";
import { href, useTitle } from "../app/router";
import { formatBytes, formatDate, plural } from "../lib/format";
import { useRevision } from "../lib/hooks";
import { Button } from "../ui/controls";
import { confirmRemoval, showDialog, showText } from "../ui/dialog";
import { Menu } from "../ui/Menu";
import { Facts, Failure, Waiting } from "../ui/notices";

const QUOTAS: { key: keyof Quotas; label: string; unit: number }[] = [
  { key: "queued_jobs", label: "Jobs waiting or running", unit: 1 },
  { key: "cores", label: "Cores at once", unit: 1 },
  { key: "disk_bytes", label: "Disk (GB)", unit: 1e9 },
  { key: "run_seconds", label: "Longest run (hours)", unit: 3600 },
];

async function showLoginLink(name: string): Promise<void> {
  const { key, expires_at } = await send<{ key: string; expires_at: string }>("POST", path`users/${name}/link`);
  const note = `Send it to ${name}, who can then set a password. It works once, until ${formatDate(expires_at)}.`;
  showText("Login link", note, new URL(href("login", { key }), location.href).href);
}

function askForUser(added: () => void): void {
  const run = async ({ name = "", admin }: Record<string, string>) => {
    await send("POST", "users", { body: { name, admin: admin !== undefined } });
    added();
    await showLoginLink(name);
  };
  const body = (
    <>
      <label class="stacked">
        Name <input name="name" required maxLength={64} autocomplete="off" autocapitalize="none" />
      </label>
      <label class="inline">
        <input type="checkbox" name="admin" /> May manage users
      </label>
    </>
  );
  showDialog({ title: "Add a user", body, action: { label: "Add", run } });
}

function askForQuotas(user: User, change: (body: object) => Promise<void>): void {
  const shown = ({ key, unit }: (typeof QUOTAS)[number]) => {
    const limit = user.quotas[key];
    return limit === null ? "" : String(limit / unit);
  };
  // Only what was edited is sent, so the rest keeps following the server's defaults.
  const run = (entries: Record<string, string>) => {
    const edited = QUOTAS.filter((quota) => entries[quota.key] !== shown(quota));
    const limits = edited.map(({ key, unit }) => [key, entries[key] ? Math.ceil(Number(entries[key]) * unit) : null]);
    return change({ quotas: Object.fromEntries(limits) });
  };
  const body = (
    <>
      <p class="muted">0 means no limit. An empty box restores the server's default.</p>
      {QUOTAS.map((quota) => (
        <label key={quota.key} class="stacked">
          {quota.label}
          <input name={quota.key} type="number" min={0} step={quota.unit > 1 ? "any" : 1} defaultValue={shown(quota)} />
        </label>
      ))}
    </>
  );
  showDialog({ title: `Quotas of ${user.name}`, body, action: { label: "Save", run } });
}

function UserRow({ user, changed }: { user: User; changed: () => void }) {
  const change = async (body: object) => {
    await send("PATCH", path`users/${user.name}`, { body });
    changed();
  };
  const { queued_jobs, disk_bytes } = user.usage;
  const removeData = () =>
    confirmRemoval(
      `Delete the data of ${user.name}?`,
      `All their jobs and files, ${formatBytes(disk_bytes)} in all, will be gone for good.`,
      "Delete",
      async () => {
        await send("DELETE", path`users/${user.name}/data`);
        changed();
      },
    );
  return (
    <li class="row">
      <div class="row-main">
        <span class="row-title">{user.name}</span>
        <p class="muted">
          {plural(queued_jobs, "job")} waiting or running · {formatBytes(disk_bytes)}
          {Boolean(user.quotas.disk_bytes) && ` of ${formatBytes(user.quotas.disk_bytes ?? 0)}`} on disk
        </p>
      </div>
      {user.admin && <span class="badge running">Admin</span>}
      {user.disabled && <span class="badge failed">Disabled</span>}
      <Menu
        icon="more"
        label={`Actions for ${user.name}`}
        items={[
          { label: "Make a login link", run: () => showLoginLink(user.name) },
          { label: "Set quotas…", run: () => askForQuotas(user, change) },
          { label: user.admin ? "Remove as admin" : "Make admin", run: () => change({ admin: !user.admin }) },
          {
            label: user.disabled ? "Enable" : "Disable",
            danger: !user.disabled,
            run: () => change({ disabled: !user.disabled }),
          },
          user.disabled && { label: "Delete all their data…", danger: true, run: removeData },
        ]}
      />
    </li>
  );
}

export function AdminPage() {
  useTitle("Admin");
  const [revision, reload] = useRevision();
  const { value, error } = useLoad(revision, () =>
    Promise.all([get<Server>("server"), get<{ users: User[] }>("users")]),
  );
  useJobEvents((event) => (event.type !== "job" || event.job.status !== "running") && reload());
  if (!value) return error ? <Failure heading="This page is for admins" error={error} /> : <Waiting />;
  const [server, { users }] = value;
  return (
    <>
      <div class="heading">
        <div>
          <h1>Admin</h1>
          <p class="muted">Undular {server.version}</p>
        </div>
      </div>
      {server.queue_held && (
        <p class="notice warning" role="status">
          {server.queue_held}
        </p>
      )}
      <Facts
        class="tiles"
        facts={{
          Jobs: `${server.running} running, ${server.queued} queued`,
          "Cores in use": `${server.cores_used} of ${server.cores}`,
          "Memory in use": `${formatBytes(server.memory_used_bytes)} of ${formatBytes(server.memory_bytes)}`,
          "Free disk": formatBytes(server.disk_free_bytes),
        }}
      />
      <section class="card">
        <div class="toolbar">
          <h2>Users</h2>
          <div class="buttons">
            <Button icon="plus" onClick={() => askForUser(reload)}>
              Add a user
            </Button>
          </div>
        </div>
        <ul class="rows">
          {users.map((user) => (
            <UserRow key={user.name} user={user} changed={reload} />
          ))}
        </ul>
      </section>
    </>
  );
}
