import type { ComponentChildren } from "preact";
import { useErrorBoundary, useLayoutEffect, useRef } from "preact/hooks";
import { currentUser } from "../api/client";
import { connected } from "../api/events";
import type { User } from "../api/types";
import { useStore } from "../lib/store";
import { AccountPage } from "../pages/AccountPage";
import { AdminPage } from "../pages/AdminPage";
import { ComparePage } from "../pages/ComparePage";
import { FilesPage } from "../pages/FilesPage";
import { GalleryPage } from "../pages/GalleryPage";
import { JobPage } from "../pages/JobPage";
import { JobsPage } from "../pages/JobsPage";
import { LoginPage } from "../pages/LoginPage";
import { ReferencePage } from "../pages/ReferencePage";
import { SetupPage } from "../pages/SetupPage";
import { DialogHost } from "../ui/dialog";
import { Icon } from "../ui/Icon";
import { Failure } from "../ui/notices";
import { Toasts } from "../ui/toasts";
import { href, type Route, route } from "./router";
import { darkTheme, toggleTheme } from "./theme";

function pageFor({ parts: [section = "", id], params }: Route, user: User | null) {
  if (section === "api") return <ReferencePage />;
  if (!user || section === "login") return <LoginPage linkKey={params.key} />;
  switch (section) {
    case "":
      return <GalleryPage />;
    case "new":
      return <SetupPage params={params} />;
    case "jobs":
      return id ? <JobPage id={id} params={params} /> : <JobsPage params={params} />;
    case "compare":
      return <ComparePage params={params} />;
    case "files":
      return <FilesPage />;
    case "account":
      return <AccountPage user={user} />;
    case "admin":
      return <AdminPage />;
    default:
      return <Failure heading="No such page" error="The address may be cut short or mistyped." />;
  }
}

function Header({ section, user }: { section: string; user: User | null | undefined }) {
  const dark = useStore(darkTheme);
  const link = (where: string, label: ComponentChildren) => (
    <a href={href(where)} aria-current={where === section ? "page" : undefined}>
      {label}
    </a>
  );
  return (
    <header class="top">
      <a class="brand" href={href("")}>
        <img src="icon.svg" alt="" width={26} height={26} /> Undular
      </a>
      <nav aria-label="Main">
        {user && [link("", "Examples"), link("new", "New job"), link("jobs", "Jobs"), link("files", "Files")]}
        {link("api", "API")}
        {user?.admin && link("admin", "Admin")}
      </nav>
      <div class="top-end">
        <button type="button" class="quiet" aria-label={dark ? "Light theme" : "Dark theme"} onClick={toggleTheme}>
          <Icon name={dark ? "sun" : "moon"} />
        </button>
        {user && link("account", [<Icon key="icon" name="user" />, <span key="name">{user.name}</span>])}
        {user === null && section === "api" && link("", "Log in")}
      </div>
    </header>
  );
}

function Guard({ children }: { children: ComponentChildren }) {
  const [error] = useErrorBoundary((caught) => console.error(caught));
  return error ? <Failure heading="This page could not be shown" error={error} /> : children;
}

export function App() {
  const now = useStore(route);
  const user = useStore(currentUser);
  const online = useStore(connected);
  const main = useRef<HTMLElement>(null);
  // As after loading a page: start at the top, for the eye and for the Tab key.
  useLayoutEffect(() => {
    if (now.visit === 0) return;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [now.visit]);

  return (
    <>
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <Header section={now.parts[0] ?? ""} user={user} />
      <main ref={main} tabIndex={-1}>
        {!online && (
          <p class="notice warning" role="status">
            The server cannot be reached. Your jobs are safe, and this page will carry on when it is back.
          </p>
        )}
        {user !== undefined && <Guard key={now.visit}>{pageFor(now, user)}</Guard>}
      </main>
      <DialogHost />
      <Toasts />
    </>
  );
}
