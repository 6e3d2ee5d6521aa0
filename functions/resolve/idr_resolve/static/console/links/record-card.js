// A record's links.

import { may } from "../api.js";
import { isReached } from "../effects/record-card.js";
import { badge, button, card, empty, h, outside, table, titled, when } from "../ui/dom.js";
import { copyButton } from "../ui/widgets.js";
import { addLinkDialog, contexts, editLinkDialog, updateLink } from "./dialogs.js";
import { languageName, linkTypeTitles } from "./names.js";

export async function recordCard(record, scheme) {
  if (record.movedTo) return null;
  const titles = await linkTypeTitles(scheme);
  const canWrite = may("edit");
  const rows = record.responses.map((link) => [
    summary(record, link),
    [
      h("span", { title: link.linkType }, titles.get(link.linkType) ?? link.linkType),
      audience(link),
    ],
    canWrite && actions(record, scheme, link),
  ]);
  const add = canWrite && button("button", "Add link", () => addLinkDialog(record, scheme));
  return card(
    titled("Links", add),
    rows.length
      ? table(["Link", "Type", ""], rows, "stacked.plain")
      : empty("No links", "A scan finds nothing here until you add one."),
  );
}

function summary(record, link) {
  const { validFrom, validUntil } = link;
  return [
    h("strong", h("bdi", link.title)),
    " ",
    link.linkId === record.defaultLinkId && isReached(record, link) && badge("Default", "good"),
    state(link),
    h(
      "div.copyable",
      h("small", outside(link.targetUrl)),
      copyButton(link.targetUrl, link.targetUrl),
    ),
    validFrom && h("small", "From ", when(validFrom)),
    validUntil && h("small", "Until ", when(validUntil)),
  ];
}

function state({ active, validFrom, validUntil }) {
  if (!active) return badge("Retired", "warn");
  if (validUntil && new Date(validUntil) <= new Date()) return badge("Ended", "warn");
  return validFrom && new Date(validFrom) > new Date() && badge("Scheduled", "info");
}

function audience(link) {
  const traits = [...link.hreflang.map(languageName), ...contexts(link), link.mimeType];
  return h(
    "div",
    traits.filter(Boolean).map((text) => badge(text)),
  );
}

function actions(record, scheme, link) {
  const action = (label, run) =>
    button("button.small", label, run, { "aria-label": `${label} ${link.title}` });
  const [label, done] = link.active
    ? ["Retire", "The link is retired."]
    : ["Reactivate", "The link is active."];
  return h(
    "div.row.actions",
    action("Edit", () => editLinkDialog(record, scheme, link)),
    (may("delete") || !link.active) &&
      action(label, () => updateLink(record, link, { active: !link.active }, done)),
  );
}
