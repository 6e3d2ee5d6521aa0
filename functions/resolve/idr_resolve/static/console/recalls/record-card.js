// A product's open recalls.

import { may } from "../api.js";
import { saying, writeDialog } from "../effects/writes.js";
import { languageName } from "../links/names.js";
import { addressOf } from "../schemes/identifiers.js";
import { badge, button, card, h, outside, titled, when } from "../ui/dom.js";
import { kindsOf, reach, recallDialog } from "./dialog.js";

const VALUES_SHOWN = 30;

export function recordCard(record, scheme) {
  const kinds = record.qualifierPath === "/" && !record.movedTo ? kindsOf(record, scheme) : [];
  const canRecall = kinds.length > 0 && may("edit");
  if (!canRecall && !record.recalls.length) return null;
  const label = kinds.includes("lots") ? "Recall a lot" : "Recall";
  return card(
    titled("Recalls", canRecall && button("button", label, () => recallDialog(record, scheme))),
    record.recalls.length
      ? record.recalls.toReversed().map((recall) => item(record, recall))
      : h("p.soft", "Nothing is recalled."),
  );
}

function item(record, recall) {
  const translations = Object.entries(recall.targets).map(([tag, url]) =>
    h("small", `${languageName(tag)}: `, outside(url)),
  );
  const label = { "aria-label": `End recall of ${recalled(recall)}` };
  return h(
    "div.banner.recall",
    h(
      "div",
      h("p", badge("Recalled", "bad"), h("strong", h("bdi", recalled(recall)))),
      h("small", when(recall.at), " · ", outside(recall.targetUrl)),
      translations,
      reach(["lots", "serials"].filter((kind) => recall[kind].length)),
    ),
    may("edit") &&
      button("button.small", "End recall", () => endDialog(record, recall), label),
  );
}

function recalled({ lots, serials }) {
  const names = [
    ...lots.map((lot) => `Lot ${lot}`),
    ...serials.map((serial) => `Serial number ${serial}`),
  ];
  const more = names.length > VALUES_SHOWN ? ` and ${names.length - VALUES_SHOWN} more` : "";
  return names.slice(0, VALUES_SHOWN).join(", ") + more || "The whole product";
}

function endDialog(record, { id }) {
  const path = "admin/records/end-recall";
  const about = h("p", "Scans will no longer get this notice. History keeps the recall.");
  writeDialog("End this recall?", about, "End it", {
    request: () => ({ method: "POST", path, params: addressOf(record), body: { id } }),
    done: saying("The recall has ended."),
    isTheQuestion: true,
  });
}
