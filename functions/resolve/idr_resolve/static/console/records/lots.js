// The records under an identifier, such as a product's lots, and recalling one.

import { call, get, session } from "../api.js";
import { languageField } from "../links/names.js";
import { refresh } from "../routing.js";
import * as identifiers from "../schemes/identifiers.js";
import { badge, button, card, fill, h, table, titled, toast, when } from "../ui/dom.js";
import { byName, dialog, field, words } from "../ui/forms.js";
import { clipped } from "../ui/widgets.js";

const RECALL = "gs1:recallStatus";
const PAGE = 10;

const isLot = (part) => ["lot", "batch"].includes(part.shortcode);

export async function recordCard(record, scheme) {
  const keyPart = identifiers.partOf(scheme, record.identificationKeyType);
  const parts = identifiers.qualifierParts(scheme, keyPart);
  if (record.qualifierPath !== "/" || !parts.length) return null;
  const lot = parts.find(isLot);
  const [list, rows, summaries] = [h("div.stack"), [], recordsUnder(record, keyPart)];
  let next = await summaries.next();
  if (next.done && !lot) return null;

  async function showMore() {
    const page = [];
    for (; !next.done && page.length < PAGE; next = await summaries.next()) page.push(next.value);
    rows.push(...(await Promise.all(page.map((summary) => row(scheme, summary)))));
    fill(
      list,
      rows.length
        ? table(["Identifier", "Leads to", "Changed"], rows, "stacked.plain.listing")
        : h("p.soft", "None has links of its own, so each leads where this record does."),
      !next.done && h("div.row", button("button", "Show more", showMore)),
    );
  }

  await showMore();
  const canRecall = lot && !session.me.readOnly && !record.movedTo;
  const recall = canRecall && button("button", "Recall a lot", () => recallDialog(record, lot));
  return card(titled(lot ? "Lots and serial numbers" : "Under this identifier", recall), list);
}

// From the store and not the catalogue, so that a recall shows at once.
async function* recordsUnder(record, { fold }) {
  const { namespace, identificationKeyType, identificationKey: prefix } = record;
  const search = { namespace, identificationKeyType, prefix };
  const key = storedKey(record, fold);
  for (let cursor = ""; cursor !== null; ) {
    const { records, nextCursor } = await get("admin/records", { ...search, cursor });
    yield* records.filter((one) => storedKey(one, fold) === key && one.qualifierPath !== "/");
    // Longer identifiers that start like this one are listed too, before its records and after.
    const isPast = records.length > 0 && storedKey(records.at(-1), fold) >= `${key}0`;
    cursor = isPast ? null : nextCursor;
  }
}

function storedKey({ identificationKey }, fold) {
  const key = fold?.includes("case") ? identificationKey.toLowerCase() : identificationKey;
  return fold?.includes("hyphens") ? key.replace(/[-\u2010-\u2015]/g, "") : key;
}

async function row(scheme, summary) {
  const record = summary.damaged
    ? summary
    : await get("admin/records", identifiers.addressOf(summary));
  const state = stateOf(record);
  const link = !state && record.responses.find(({ linkId }) => linkId === record.defaultLinkId);
  return [
    [
      identifiers.recordLink(record, identifiers.qualifiersInWords(scheme, record)),
      " ",
      link?.linkType === RECALL ? badge("Recalled", "bad") : identifiers.stateBadge(state),
    ],
    link && clipped(link.targetUrl),
    when(record.updatedAt),
  ];
}

function stateOf({ damaged, withdrawn, movedTo, active }) {
  if (damaged) return "damaged";
  if (withdrawn) return "withdrawn";
  return movedTo ? "moved" : !active && "inactive";
}

function recallDialog(record, part) {
  const fields = [
    h("p", "A scan of this lot will lead to your notice. Other lots are not affected."),
    field("Lot number", "lot", { required: true, hint: "Exactly as printed, such as L2407" }),
    h(
      "div.grid.lead",
      field("Web address of the notice", "targetUrl", { type: "url", required: true }),
      languageField("hreflang"),
    ),
    field("Title", "title", { value: "Recall notice", required: true, dir: "auto" }),
  ];

  async function recall({ lot, targetUrl, title, hreflang }) {
    const link = { targetUrl, title, linkType: RECALL, hreflang: words(hreflang) };
    const body = {
      ...identifiers.addressOf(record),
      qualifierPath: identifiers.qualifierPathOf([[identifiers.codeOf(part), lot]]),
      active: true,
      responses: [{ ...link, defaultLinkType: true }],
    };
    await call("POST", "resolver", { body });
    toast(`Lot ${lot} is recalled.`);
    refresh();
  }

  const find = (form, path) => byName(form, path === "qualifierPath" ? "lot" : path);
  dialog("Recall a lot", fields, "Recall this lot", recall, { find, danger: true });
}
