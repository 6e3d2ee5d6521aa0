// Signing in, and the frame around each view.

import { call, invalid, root, session } from "./api.js";
import { current, href, refresh } from "./routing.js";
import { button, card, empty, fill, h, heading, toast } from "./ui/dom.js";
import { field, form } from "./ui/forms.js";
import { icon } from "./ui/icons.js";
import { VIEWS } from "./views.js";

const app = document.getElementById("app");
const warnings = h("div.stack", { role: "alert" });
const scrolled = new Map();
let latest = 0;
let shownHash;

async function render() {
  const turn = ++latest;
  if (!session.me) return show(signIn(), "Sign in");
  const { view, parameters } = current();
  const name = Object.hasOwn(VIEWS, view) ? view : "records";
  const section = VIEWS[name].under ?? name;
  app.ariaBusy = "true";
  const content = await import(VIEWS[name].module)
    .then((module) => module[`${name}View`](parameters))
    .catch(failure);
  if (turn !== latest) return;
  scrolled.set(shownHash, scrollY);
  const keepsPlace = shownHash === location.hash || name === "records";
  if (shownHash !== location.hash) closeDialogs();
  shownHash = location.hash;
  show(frame(section, content), VIEWS[section].label);
  app.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
  scrollTo(0, (keepsPlace && !warnings.hasChildNodes() && scrolled.get(shownHash)) || 0);
}

function show(content, title) {
  fill(app, content).ariaBusy = "false";
  document.title = `${title} · ${session.me?.resolver.name ?? "Console"}`;
  (app.querySelector("[autofocus]") ?? app.querySelector("h1"))?.focus({ preventScroll: true });
}

function failure(error) {
  const again = button("button", "Try again", refresh);
  return [
    heading("That did not load"),
    card(empty("Something is in the way", error.message, again)),
  ];
}

function frame(section, content) {
  const { name, resolver, readOnly } = session.me;
  const links = Object.entries(VIEWS)
    .filter(([, { label, isForRoot }]) => label && (!isForRoot || session.me.root))
    .map(([view, entry]) => {
      const attributes = { href: href(view), "aria-current": view === section && "page" };
      return h("a", attributes, icon(entry.icon), entry.label);
    });
  const who = h("small", name, readOnly && " (read-only)");
  const side = h(
    "aside.side",
    h("div.brand", icon("code"), resolver.name),
    h("nav", { "aria-label": "Sections" }, links),
    h("div.who", who, button("button.small", "Sign out", signOut)),
  );
  return h("div.shell", side, h("main.stack", warnings, content));
}

function showWarnings({ detail }) {
  const notes = detail.map((text) => h("p", text));
  const dismiss = button("button.small", "Dismiss", () => fill(warnings));
  fill(warnings, notes.length > 0 && h("div.notice.warn.banner", h("div.stack", notes), dismiss));
}

function signIn() {
  const hint = "It is kept in this tab only.";
  const fields = [
    field("API key", "key", { type: "password", hint, autofocus: true }),
    h("button.primary", "Sign in"),
  ];
  const body = form(fields, async ({ key }) => {
    if (!/^[ -~]+$/.test(key)) throw invalid("key", "paste the API key that you were given");
    session.me = await call("GET", "admin/me", { key }).catch((error) => {
      throw error.status === 401
        ? invalid("key", "this API key is unknown, revoked or expired")
        : error;
    });
    session.key = key;
    refresh();
  });
  const lookUp = h("p.soft", "No API key? ", h("a", { href: root }, "Look up an identifier"));
  const title = h("h1.brand", icon("code"), "Sign in to the console");
  return h("main.sign-in.stack", card(title, body), lookUp);
}

function signOut() {
  session.key = session.me = null;
  leave();
}

function closeDialogs() {
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
}

function leave() {
  closeDialogs();
  fill(warnings);
  toast("");
  render();
}

addEventListener("hashchange", leave);
addEventListener("refresh", render);
addEventListener("rewrite", () => (shownHash = location.hash));
addEventListener("signout", signOut);
addEventListener("warnings", showWarnings);
history.scrollRestoration = "manual";
if (session.key) session.me = await call("GET", "admin/me").catch(() => null);
render();
