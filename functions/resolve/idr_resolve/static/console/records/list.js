// Finding records: one box, a filter and an order. All of it is in the URL, so Back returns to it.

import { may, searchRecords } from "../api.js";
import { mintDialog } from "../minting/dialog.js";
import { go, href, rewrite } from "../routing.js";
import * as identifiers from "../schemes/identifiers.js";
import { noSchemes } from "../schemes/list.js";
import {
  button,
  card,
  count,
  empty,
  fill,
  h,
  heading,
  notice,
  number,
  table,
  when,
} from "../ui/dom.js";
import { field, form, select, values } from "../ui/forms.js";
import { clipped } from "../ui/widgets.js";
import { newRecordDialog } from "./new-record.js";
import { ticksOf } from "./ticks.js";

const PAGE = 50;
const STALE_MILLISECONDS = 60_000;
const STATES = [
  ["", "All"],
  ["active", "In use"],
  ["no-links", "With no links"],
  ["reserved", "Reserved"],
  ["inactive", "Switched off"],
  ["withdrawn", "Withdrawn"],
  ["moved", "Renumbered"],
  ["deleted", "Deleted"],
  ["damaged", "Damaged"],
];
const ELSEWHERE = {
  "no-links": "Nowhere yet",
  reserved: "Nowhere yet",
  withdrawn: "A notice of withdrawal",
  moved: "Its new identifier",
};
const ORDERS = [
  ["", "Identifier"],
  ["description", "Description"],
  ["-updated", "Latest change"],
  ["updated", "Oldest change"],
];

// A cursor leads forward only, so the page before each is remembered.
const pagesBefore = new Map();

export async function recordsView({ namespace, q, state, sort, cursor, skipped }) {
  const { schemes, scheme } = await identifiers.chosenScheme(namespace);
  if (!scheme) return [heading("Records"), noSchemes()];
  const results = h("div.stack");
  const print = h("a.button", "Print labels");
  const ticks = ticksOf(scheme);
  let latest;

  async function show(asked) {
    const search = (latest = { namespace: scheme.namespace, ...asked });
    const { skipped, ...params } = search;
    const sort = params.sort || "number";
    const page = await searchRecords({ ...params, sort, limit: PAGE }).catch((error) => error);
    if (search !== latest) return;
    print.href = href("labels", { namespace: search.namespace, q: search.q, state: search.state });
    print.hidden = !page.total || search.state === "deleted";
    fill(
      results,
      page instanceof Error ? notice(page.message, "bad") : listing(scheme, search, page, ticks),
    );
    if (page.complete === false)
      setTimeout(() => results.isConnected && search === latest && show(asked), 2000);
  }

  function search(asked) {
    rewrite("records", { namespace: scheme.namespace, ...asked });
    return show(asked);
  }

  await show({ q, state, sort, cursor, skipped });
  const create = () => newRecordDialog({ namespace: scheme.namespace });
  const add = may("edit") && button("button.primary", "New record", create);
  const mint = may("edit") && button("button", "Make identifiers", () => mintDialog(scheme));
  return [
    heading("Records", "Each identifier, and where a scan of it leads.", print, mint, add),
    card(searchForm(schemes, scheme, { q, state, sort }, search), results, ticks.bar),
  ];
}

function searchForm(schemes, scheme, { q, state, sort }, search) {
  let timer;
  function now() {
    clearTimeout(timer);
    return element.isConnected && search(values(element));
  }
  function soon() {
    clearTimeout(timer);
    timer = setTimeout(now, 250);
  }
  const placeholder = identifiers.examples(scheme).search;
  const fields = h(
    "div.filters",
    field("Search", "q", { type: "search", value: q, placeholder, dir: "auto", oninput: soon }),
    identifiers.schemeChooser("records", schemes, scheme),
    select("Show", "state", STATES, { value: state, onchange: now }),
    select("Sort by", "sort", ORDERS, { value: sort, onchange: now }),
  );
  const element = form(fields, now);
  return element;
}

function listing(scheme, search, page, ticks) {
  const { records, total, complete, asOf } = page;
  if (!records.length && complete !== false && !search.cursor) return nothing(search);
  const isStale = asOf && Date.now() - new Date(asOf) > STALE_MILLISECONDS;
  const columns = ["Record", "Leads to", "Changed"];
  return [
    h(
      "p.soft",
      { role: "status" },
      h("strong", count(total, "record")),
      complete === false ? " so far. Still counting…" : isStale && [", as of ", when(asOf)],
    ),
    table(
      columns,
      records.map((record) => row(scheme, record, ticks)),
      "stacked.plain.listing",
    ),
    pager(search, page),
  ];
}

function row(scheme, record, ticks) {
  const name = identifiers.nameOf(scheme, record);
  const description = identifiers.descriptionOf(record);
  return [
    h(
      "div.ticked",
      record.state !== "deleted" && ticks.box(record, name),
      h(
        "div",
        h("strong", identifiers.recordLink(record, description || name)),
        " ",
        identifiers.stateBadge(record.state),
        description && h("small", h("bdi", name)),
      ),
    ),
    destination(record),
    when(record.updatedAt),
  ];
}

function destination({ destination: url, links, state, qualifierPath }) {
  if (state === "no-links" && qualifierPath !== "/") return h("span.soft", "The level above it");
  if (state !== "active") return ELSEWHERE[state] && h("span.soft", ELSEWHERE[state]);
  return [clipped(url), links > 1 && h("small", count(links, "link"))];
}

function pager(search, { records, nextCursor }) {
  if (!nextCursor && !search.cursor) return null;
  const skipped = Number(search.skipped) || 0;
  const turn = (label, place) =>
    button("button", label, () => go("records", { ...search, ...place }));
  pagesBefore.set(nextCursor, { cursor: search.cursor, skipped });
  const before = pagesBefore.get(search.cursor);
  return h(
    "div.spread",
    h("small", `${number(skipped + 1)} to ${number(skipped + records.length)}`),
    h(
      "div.row",
      search.cursor &&
        turn(before ? "Previous" : "First page", before ?? { cursor: "", skipped: 0 }),
      nextCursor && turn("Next", { cursor: nextCursor, skipped: skipped + records.length }),
    ),
  );
}

function nothing({ namespace, q, state }) {
  if (q || state) {
    const advice = q ? "Try fewer words, or the whole identifier." : "No record is in that state.";
    return empty("Nothing matches", advice);
  }
  const start = h("a.button", { href: href("import", { namespace }) }, "Import a spreadsheet");
  return empty(
    "No records yet",
    "Add one by hand, or bring them all at once.",
    may("edit") && start,
  );
}
