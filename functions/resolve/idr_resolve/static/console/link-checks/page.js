// What link checks have found, the most scanned first.

import { call, get, may } from "../api.js";
import { go, href } from "../routing.js";
import { chosenScheme, nameOf, recordLink, schemeChooser } from "../schemes/identifiers.js";
import { noSchemes } from "../schemes/list.js";
import {
  badge,
  button,
  card,
  count,
  empty,
  fill,
  folded,
  h,
  heading,
  number,
  outside,
  table,
  when,
} from "../ui/dom.js";
import { select } from "../ui/forms.js";
import { checkNowButton, mayManage, runProgress } from "./runs.js";
import { setAsideButton, setAsideCard } from "./set-aside.js";

const TITLE = "Link checks";
const ABOUT = "Pages that have gone or moved. A check never changes where a scan leads.";
const STATES = {
  broken: ["Broken", "bad"],
  failing: ["Failing", "bad"],
  suspect: ["Suspect", "warn"],
  moved: ["Moved", "info"],
  unknown: ["Unknown"],
  ok: ["Working", "good"],
};
const BAD = "broken,failing,suspect,moved";
const PAGE = 50;

export async function checksView({ namespace, state }) {
  const { schemes, scheme } = await chosenScheme(namespace);
  if (!scheme) return [heading(TITLE), noSchemes()];
  const asked = { namespace: scheme.namespace, state: state || BAD, limit: PAGE };
  const onchange = ({ target }) => go("checks", { namespace: asked.namespace, state: target.value });
  const states = Object.entries(STATES).map(([name, [label]]) => [name, label]);
  const element = h("div.stack");

  async function refresh() {
    const page = await get("admin/checks", asked);
    const chooser = schemeChooser("checks", schemes, scheme);
    const filter = select("Show", null, [["", "All that need a look"], ...states], {
      value: state,
      onchange,
    });
    const save = button("button", "Download as CSV", () => download(scheme.namespace));
    const found = page.checkedAt && [
      card(totals(page)),
      card(h("div.row", chooser, filter), listing(scheme, asked, page, refresh)),
    ];
    return fill(
      element,
      heading(TITLE, ABOUT, found && save, checkNowButton(scheme.namespace, page, refresh)),
      runProgress(scheme.namespace, page, refresh),
      found || card(chooser, neverChecked(page)),
      setAsideCard(scheme.namespace, page.setAside, refresh),
    );
  }

  return [await refresh()];
}

function neverChecked({ unchecked, canStart, run }) {
  if (run?.status === "running") return empty("The results will be here");
  if (!unchecked) return empty("No links to check");
  const links = count(unchecked, "link");
  const turnOn = [
    "Link checks are turned off here. Whoever runs this resolver can turn them on, with ",
    h("code", "CheckLinks=true"),
    " on AWS, or with ",
    h("code", "idr serve --check-links"),
    ".",
  ];
  const wait = mayManage() ? `Press “Check now” to try ${links}.` : `${links} will be tried soon.`;
  return empty("Nothing has been checked", canStart ? wait : turnOn);
}

function totals({ counts, unchecked, checkedAt }) {
  const checked = Object.values(counts).reduce((sum, one) => sum + one);
  const total = ([name, [label]]) => h("div", h("dt", label), h("dd", number(counts[name])));
  const coverage = `${number(checked)} of ${count(checked + unchecked, "link")} checked`;
  return [
    h("dl.counts", Object.entries(STATES).map(total)),
    h("p.soft", `${coverage}, most recently on `, when(checkedAt), "."),
  ];
}

function listing(scheme, asked, first, refresh) {
  if (!first.total) return empty("Nothing to show", "No link that was checked is in that state.");
  const [element, rows] = [h("div.stack"), []];

  function add({ links, nextCursor: cursor }) {
    rows.push(...links.map((link) => row(scheme, link, refresh)));
    const more = async () => add(await get("admin/checks", { ...asked, cursor }));
    return fill(
      element,
      table(["Link", "Scans in 30 days", "Used by"], rows, "stacked.addresses.checks"),
      cursor && h("div.row", button("button", "Show more", more)),
    );
  }

  return add(first);
}

function row(scheme, link, refresh) {
  const { state, reason, title, checkedUrl, finalUrl, failingSince } = link;
  const said = reason && reason[0].toUpperCase() + reason.slice(1);
  const about = [
    h("div", badge(...STATES[state]), outside(link.url)),
    said && h("small", said, title && [": ", h("q", h("bdi", title))], "."),
    failingSince && h("small", "Failing since ", when(failingSince)),
    checkedUrl && h("small", "Checked as ", outside(checkedUrl)),
    finalUrl && h("small", "Leads to ", outside(finalUrl)),
    h(
      "p.row",
      link.movedTo && may("retarget") && moveButton(scheme, link),
      state !== "ok" && setAsideButton(scheme.namespace, link, refresh),
    ),
  ];
  return [about, number(link.scans), users(scheme, link)];
}

function moveButton({ namespace }, { url, movedTo }) {
  async function move() {
    const body = { namespace, old: url, new: movedTo, exact: true };
    go("retarget", { id: (await call("POST", "admin/retargets", { body })).id });
  }
  const label = "Use the new address";
  return button("button.small", label, move, { "aria-label": `${label} for ${url}` });
}

function users(scheme, { records, recordCount, ruleCount }) {
  const named = records.map((record) => recordLink(record, nameOf(scheme, record)));
  const others = recordCount - records.length;
  const rest = [named.slice(1), others > 0 && h("small", `And ${number(others)} more`)];
  const rules = h("a", { href: href("schemes") }, count(ruleCount, "prefix rule"));
  return [
    named[0],
    recordCount > 1 && folded(count(recordCount - 1, "other record"), rest),
    ruleCount > 0 && h("div", rules),
  ];
}

// A long report comes in parts, which joined are one file.
async function download(namespace) {
  const parts = [];
  let part;
  do {
    part = await get("admin/checks/report", { namespace, cursor: part?.nextCursor });
    parts.push(Uint8Array.from(atob(part.content), (character) => character.charCodeAt(0)));
  } while (part.nextCursor);
  const file = URL.createObjectURL(new Blob(parts, { type: part.mediaType }));
  h("a", { href: file, download: part.filename }).click();
  setTimeout(() => URL.revokeObjectURL(file), 60_000);
}
