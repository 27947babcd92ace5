import { currentUser, get, path, send } from "../api/client";
import type { Token, User } from "../api/types";
import { useLoad } from "../api/useLoad";
import { go, useTitle } from "../app/router";
import { formatBytes, formatCount, formatDate, formatDuration } from "../lib/format";
import { useRevision } from "../lib/hooks";
import { forgetDrafts } from "../setup/draft";
import { Button } from "../ui/controls";
import { confirmRemoval, showDialog, showText } from "../ui/dialog";
import { Form } from "../ui/Form";
import { Facts, Problem } from "../ui/notices";
import { toast } from "../ui/toasts";

function Tokens() {
  const [revision, reload] = useRevision();
  const { value, error } = useLoad(revision, () => get<{ tokens: Token[] }>("tokens"));
  const create = async (body: Record<string, string>) => {
    const { token = "" } = await send<Token>("POST", "tokens", { body });
    reload();
    showText("Your new token", "It is shown only this once. Send it as “Authorization: Bearer TOKEN”.", token);
  };
  const askForToken = () =>
    showDialog({
      title: "New API token",
      body: (
        <label class="stacked">
          What is it for? <input name="name" required maxLength={200} placeholder="laptop" />
        </label>
      ),
      action: { label: "Create", run: create },
    });
  const revoke = (token: Token) =>
    confirmRemoval("Revoke the token?", `Scripts that use “${token.name}” will be refused.`, "Revoke", async () => {
      await send("DELETE", path`tokens/${token.id}`);
      reload();
    });
  return (
    <section class="card">
      <div class="toolbar">
        <h2>API tokens</h2>
        <div class="buttons">
          <Button icon="plus" onClick={askForToken}>
            New token
          </Button>
        </div>
      </div>
      <Problem error={error} />
      <ul class="rows">
        {value?.tokens.map((token) => (
          <li key={token.id} class="row">
            <div class="row-main">
              <span class="row-title">{token.name}</span>
              <p class="muted">
                Made {formatDate(token.created_at)} ·{" "}
                {token.last_used_at ? `last used ${formatDate(token.last_used_at)}` : "never used"}
              </p>
            </div>
            <Button label={`Revoke ${token.name}`} onClick={() => revoke(token)}>
              Revoke
            </Button>
          </li>
        ))}
      </ul>
      {value?.tokens.length === 0 && <p class="empty">A token lets curl and scripts act as you.</p>}
    </section>
  );
}

export function AccountPage({ user: known }: { user: User }) {
  useTitle("Account");
  const [revision, reload] = useRevision();
  const user = useLoad(revision, () => get<{ user: User | null }>("session")).value?.user ?? known;
  const share = (used: number, limit: number | null, show: (value: number) => string) =>
    limit ? `${show(used)} of ${show(limit)}` : show(used);
  const setPassword = async ({ current, password }: Record<string, string>, form: HTMLFormElement) => {
    await send("PUT", "password", { body: { current: current || undefined, password } });
    form.reset();
    reload();
    toast("The password is set.");
  };
  const logOut = async () => {
    await send("DELETE", "session");
    forgetDrafts();
    currentUser.set(null);
    go("");
  };
  return (
    <>
      <div class="heading">
        <h1>{user.name}</h1>
        <Button onClick={logOut}>Log out</Button>
      </div>
      <Facts
        class="tiles"
        facts={{
          "Jobs waiting or running": share(user.usage.queued_jobs, user.quotas.queued_jobs, formatCount),
          "Cores in use": share(user.usage.cores, user.quotas.cores, formatCount),
          Disk: share(user.usage.disk_bytes, user.quotas.disk_bytes, formatBytes),
          "Longest run": user.quotas.run_seconds ? formatDuration(user.quotas.run_seconds) : "No limit",
        }}
      />
      <div class="with-side">
        <Tokens />
        <section class="card padded">
          <h2>Password</h2>
          <Form label={user.has_password ? "Change password" : "Set password"} onSubmit={setPassword}>
            <input hidden readOnly value={user.name} autocomplete="username" />
            {user.has_password && (
              <label class="stacked">
                Current password <input name="current" type="password" autocomplete="current-password" />
              </label>
            )}
            <label class="stacked">
              New password <input name="password" type="password" required minLength={8} autocomplete="new-password" />
            </label>
            <p class="help">At least 8 characters. After a login link, the current one is not needed.</p>
          </Form>
        </section>
      </div>
    </>
  );
}
