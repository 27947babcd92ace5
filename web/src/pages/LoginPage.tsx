import { useEffect, useState } from "preact/hooks";
import { currentUser, send } from "../api/client";
import type { User } from "../api/types";
import { go, route, useTitle } from "../app/router";
import { Form } from "../ui/Form";
import { Problem, Waiting } from "../ui/notices";

/** Any other address stays as it is, so a shared link opens once its reader has logged in. */
async function logIn(body: Record<string, string>): Promise<void> {
  const { user } = await send<{ user: User }>("POST", "session", { body });
  if (route.value.parts[0] === "login") go("", {}, { replace: true });
  currentUser.set(user);
}

export function LoginPage({ linkKey }: { linkKey: string | undefined }) {
  const [linkError, setLinkError] = useState<unknown>();
  useTitle("Log in");
  useEffect(() => {
    if (!linkKey) return;
    // A link works once. Whoever follows it again, still logged in, wants the page and not an error.
    logIn({ key: linkKey }).catch((error) => (currentUser.value ? go("", {}, { replace: true }) : setLinkError(error)));
  }, [linkKey]);
  if (linkKey && !linkError) return <Waiting>Logging in…</Waiting>;

  return (
    <div class="login card padded">
      <img src="icon.svg" alt="" width={48} height={48} />
      <h1>Log in to Undular</h1>
      <p class="muted">Dispersive waves on water and in bubbly liquids</p>
      <Problem error={linkError} />
      <Form label="Log in" onSubmit={logIn}>
        <label class="stacked">
          Name <input name="name" required autocomplete="username" autocapitalize="none" />
        </label>
        <label class="stacked">
          Password <input name="password" type="password" required autocomplete="current-password" />
        </label>
      </Form>
      <p class="help">
        No password yet? An admin can make you a login link, here or with <code>undular user link NAME</code>.
      </p>
    </div>
  );
}
