// The records under an identifier, such as a product's lots.

import { get } from "../api.js";
import * as identifiers from "../schemes/identifiers.js";
import { badge, button, card, fill, h, table, when } from "../ui/dom.js";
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
  return card(h("h2", lot ? "Lots and serial numbers" : "Under this identifier"), list);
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
  const address = identifiers.addressOf(summary);
  const [record, scans] = summary.damaged
    ? [summary]
    : await Promise.all([get("admin/records", address), get("admin/records/outcomes", address)]);
  const { result, linkType } = scans?.outcomes[0] ?? {};
  return [
    [
      identifiers.recordLink(record, identifiers.qualifiersInWords(scheme, record)),
      " ",
      linkType === RECALL ? badge("Recalled", "bad") : identifiers.stateBadge(stateOf(record)),
    ],
    typeof result === "string" && clipped(result),
    when(record.updatedAt),
  ];
}

function stateOf({ damaged, withdrawn, movedTo, active }) {
  if (damaged) return "damaged";
  if (withdrawn) return "withdrawn";
  return movedTo ? "moved" : !active && "inactive";
}
