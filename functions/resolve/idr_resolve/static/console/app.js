// The frame around each view.

import { call, may, session } from "./api.js";
import { current, go, href, refresh } from "./routing.js";
import { askAgainNextTime, finishReturn } from "./sign-in/oidc.js";
import { signInPage } from "./sign-in/page.js";
import { button, card, empty, fill, h, heading, toast } from "./ui/dom.js";
import { select } from "./ui/forms.js";
import { icon } from "./ui/icons.js";
import { VIEWS } from "./views.js";

const app = document.getElementById("app");
const warnings = h("div.stack", { role: "alert" });
const scrolled = new Map();
let latest = 0;
let shownHash, problem;

async function render() {
  const turn = ++latest;
  if (!session.me) return show(signInPage(problem), "Sign in");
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
  const { name, resolver, role } = session.me;
  const links = Object.entries(VIEWS)
    .filter(([, { label, right = "read" }]) => label && may(right))
    .map(([view, entry]) => {
      const attributes = { href: href(view), "aria-current": view === section && "page" };
      return h("a", attributes, icon(entry.icon), entry.label);
    });
  const who = h("small", h("bdi", name), !session.me.root && ` (${role === "viewer" ? "read-only" : role})`);
  const leaveForGood = () => (askAgainNextTime(), signOut());
  const side = h(
    "aside.side",
    h("div.brand", icon("code"), resolver.name),
    h("nav", { "aria-label": "Sections" }, links),
    h("div.who", who, button("button.small", "Sign out", leaveForGood)),
  );
  return h("div.shell", side, h("main.stack", membershipChooser(session.me), warnings, content));
}

function showWarnings({ detail }) {
  const notes = detail.map((text) => h("p", text));
  const dismiss = button("button.small", "Dismiss", () => fill(warnings));
  fill(warnings, notes.length > 0 && h("div.notice.warn.banner", h("div.stack", notes), dismiss));
}

function signOut() {
  session.key = session.me = problem = null;
  leave();
}

function membershipChooser({ memberships = [] }) {
  async function onchange({ target }) {
    sessionStorage.setItem("membership", target.value);
    session.me = await call("GET", "admin/me");
    go("records");
  }
  const named = ({ id, role, namespaces, keyPrefixes }) => [
    id,
    `${role}: ${[...namespaces, ...keyPrefixes].join(" ")}`,
  ];
  return memberships.length > 1 && select("Work as", null, memberships.map(named), { onchange });
}

async function start() {
  const returned = location.search.includes("state=");
  try {
    await finishReturn();
    if (session.key) session.me = await call("GET", "admin/me");
  } catch (error) {
    if (returned || error.status === 403) problem = error.message;
    if (error.status === 403) askAgainNextTime();
  }
  render();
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
await start();
