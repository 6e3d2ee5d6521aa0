// Signing in, and the frame around each view.

import { call, invalid, root, session } from "./api.js";
import { button, card, empty, fill, h, heading } from "./dom.js";
import { field, form } from "./forms.js";
import { importView } from "./import.js";
import { keysView } from "./keys.js";
import { recordView } from "./record.js";
import { recordsView } from "./records.js";
import { reportView } from "./report.js";
import { current, href, refresh } from "./routing.js";
import { scanView } from "./scan.js";
import { schemeView } from "./scheme.js";
import { schemesView } from "./schemes.js";

// Each view, and the section of the menu that it belongs to.
const VIEWS = new Map([
  ["records", [recordsView, "records"]],
  ["record", [recordView, "records"]],
  ["import", [importView, "import"]],
  ["report", [reportView, "import"]],
  ["scan", [scanView, "scan"]],
  ["schemes", [schemesView, "schemes"]],
  ["scheme", [schemeView, "schemes"]],
  ["keys", [keysView, "keys"]],
]);
const MENU = {
  records: "Records",
  import: "Import",
  scan: "Scan",
  schemes: "Schemes",
  keys: "Keys",
};

const app = document.getElementById("app");
let latest = 0;

async function render() {
  const turn = ++latest;
  if (!session.me) return show(signIn(), "Sign in", "input");
  const { view, parameters } = current();
  const [build, section] = VIEWS.get(view) ?? VIEWS.get("records");
  const content = await build(parameters).catch(failure);
  if (turn === latest) show(frame(section, content), MENU[section], "[autofocus], h1");
}

function show(content, title, focus) {
  fill(app, content);
  document.title = `${title} · ${session.me?.resolver.name ?? "Console"}`;
  [...app.querySelectorAll(focus)].at(-1)?.focus({ preventScroll: true });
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
  const links = Object.entries(MENU)
    .filter(([view]) => view !== "keys" || session.me.root)
    .map(([view, label]) =>
      h("a", { href: href(view), "aria-current": view === section && "page" }, label),
    );
  const who = h("small", name, readOnly && " (read-only)");
  const side = h(
    "aside.side",
    h("div.brand", resolver.name),
    h("nav", { "aria-label": "Sections" }, links),
    h("div.who", who, button("button.small", "Sign out", signOut)),
  );
  return h("div.shell", side, h("main.stack", content));
}

function signIn() {
  const hint = "It is kept in this tab only.";
  const fields = [
    field("API key", "key", { type: "password", hint }),
    h("button.primary", "Sign in"),
  ];
  const body = form(fields, async ({ key }) => {
    if (!/^[ -~]+$/.test(key)) throw invalid("key", "paste the key that you were given");
    session.me = await call("GET", "admin/me", { key }).catch((error) => {
      throw error.status === 401
        ? invalid("key", "this key is unknown, revoked or expired")
        : error;
    });
    session.key = key;
    refresh();
  });
  const lookUp = h("p.soft", "No key? ", h("a", { href: root }, "Look up an identifier"));
  return h("main.sign-in.stack", card(h("h1", "Sign in to the console"), body), lookUp);
}

function signOut() {
  session.key = session.me = null;
  document.querySelector("dialog")?.close();
  refresh();
}

addEventListener("hashchange", render);
addEventListener("signout", signOut);
if (session.key) session.me = await call("GET", "admin/me").catch(() => null);
render();
