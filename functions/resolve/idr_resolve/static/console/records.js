// Finding records by prefix.

import { get, session } from "./api.js";
import { badge, button, card, empty, fill, h, heading, table, when } from "./dom.js";
import { field, form, select } from "./forms.js";
import { newRecordDialog } from "./link-dialogs.js";
import { go, href } from "./routing.js";
import { noSchemes } from "./schemes.js";

export async function recordsView({ namespace, prefix = "" }) {
  const schemes = await get("identifiers");
  if (!schemes.length) return [heading("Records"), noSchemes()];
  const scheme = schemes.find((one) => one.namespace === namespace) ?? schemes[0];
  const search = { namespace: scheme.namespace, prefix };
  const add =
    !session.me.readOnly && button("button.primary", "New record", () => newRecordDialog(scheme));
  const results = h("div.stack");
  await showPage(results, search, [], "");
  return [
    heading("Records", "Each record holds the links of one identifier.", add),
    card(searchForm(schemes, search), results),
  ];
}

function searchForm(schemes, { namespace, prefix }) {
  const onchange = (event) => go("records", { namespace: event.target.value });
  const fields = h(
    "div.grid",
    select(
      "Scheme",
      "namespace",
      schemes.map((one) => one.namespace),
      { value: namespace, onchange },
    ),
    field("Key starts with", "prefix", {
      type: "search",
      value: prefix,
      autofocus: Boolean(prefix),
    }),
  );
  return form([fields, h("div.row", h("button", "Search"))], (given) => go("records", given));
}

async function showPage(results, search, earlier, cursor) {
  const page = await get("admin/records", { ...search, cursor, limit: 50 });
  const records = [...earlier, ...page.records];
  const more = () => showPage(results, search, records, page.nextCursor);
  const columns = ["Identifier", "Description", "Links", "Changed"];
  const found =
    records.length || page.nextCursor ? table(columns, records.map(row)) : nothing(search);
  fill(results, found, page.nextCursor && h("div.row", button("button", "Show more", more)));
}

function row(record) {
  const { namespace, identificationKeyType, identificationKey, qualifierPath } = record;
  const address = { namespace, identificationKeyType, identificationKey, qualifierPath };
  const name = identificationKey + (qualifierPath === "/" ? "" : qualifierPath);
  const state = record.damaged ? badge("Damaged", "bad") : !record.active && badge("Inactive");
  return [
    [h("a.mono", { href: href("record", address) }, name), " ", state],
    record.description,
    record.links,
    when(record.updatedAt),
  ];
}

function nothing({ namespace, prefix }) {
  if (prefix) {
    return empty(
      "No key starts like that",
      "Keys are case-sensitive, and a GTIN is kept as 14 digits.",
    );
  }
  const start = h("a.button", { href: href("import", { namespace }) }, "Import a spreadsheet");
  return empty(
    "No records yet",
    "Add one by hand, or bring them all at once.",
    !session.me.readOnly && start,
  );
}
