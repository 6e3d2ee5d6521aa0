// A record's history, from which an earlier target or description can be restored.

import { get, may } from "../api.js";
import { updateLink } from "../links/dialogs.js";
import { languageName } from "../links/names.js";
import { addressOf } from "../schemes/identifiers.js";
import { button, card, fill, h, when } from "../ui/dom.js";
import { updateRecord } from "./lifecycle.js";

const PAGE = 10;
const CHANGES_SHOWN = 10;
const VERBS = {
  created: "Added",
  updated: "Changed",
  soft_deleted: "Retired",
  hard_deleted: "Deleted",
  record_created: "Created the record",
  record_updated: "Changed the record's details",
  record_deleted: "Deleted the record",
  record_withdrawn: "Withdrew the record",
  record_moved: "Renumbered the record",
  record_recalled: "Opened a recall",
  record_recall_ended: "Ended a recall",
  record_reinstated: "Reinstated the record",
};

export function recordCard(record) {
  const list = h("ol.history");
  const footer = h("div.row");
  let { versionHistory: waiting, nextBefore } = record;

  async function showMore() {
    if (!waiting.length && nextBefore) {
      ({ versionHistory: waiting, nextBefore } = await get("admin/records/history", {
        ...addressOf(record),
        before: nextBefore,
      }));
    }
    list.append(...waiting.splice(0, PAGE).map((entry) => item(record, entry)));
    fill(footer, (waiting.length > 0 || nextBefore) && button("button", "Show older", showMore));
  }

  const none = !waiting.length && h("p.soft", "No changes have been recorded yet.");
  showMore();
  return card(h("h2", "History"), none || list, footer);
}

function item(record, { version, updatedAt, by, changes: all, import: source, undo, rollback }) {
  // Links that leave with a renumbering are not lost, and must not read as deleted.
  const move = all.find(({ action }) => action === "record_moved");
  const changes = move ? [move] : all;
  const more = changes.length - CHANGES_SHOWN;
  return h(
    "li",
    h(
      "small",
      `Version ${version} · `,
      when(updatedAt),
      by && ` · ${by.name}`,
      source && ` · ${source.file}`,
      undo && " · undo",
      rollback && " · rollback",
    ),
    changes.slice(0, CHANGES_SHOWN).map((change) => line(record, change)),
    more > 0 && h("small", `and ${more} more`),
  );
}

function line(record, change) {
  if (change.action === "record_updated") return recordLine(record, change);
  const link = record.responses.find(({ linkId }) => linkId === change.linkId);
  const title = change.linkId && ((link ?? change.previousLink)?.title ?? "a link");
  const languages = link?.hreflang.map(languageName).join(", ");
  const verb = change.previousActive === false && link ? "Reactivated" : VERBS[change.action];
  const earlier = change.previousTargetUrl ?? change.previousLink?.targetUrl;
  const restore = () =>
    updateLink(record, link, { targetUrl: earlier }, "The earlier web address is back.");
  const words = [
    verb ?? change.action,
    title && [" ", h("strong", h("bdi", title))],
    languages && ` (${languages})`,
  ];
  return restorable(words, earlier, link && earlier !== link.targetUrl && restore);
}

function recordLine(record, change) {
  const description = change.previousDescription;
  const restore = () => updateRecord(record, { description }, "The earlier description is back.");
  const canRestore = description !== record.description && !record.movedTo && !record.isDeleted;
  return restorable(whatChanged(change), description, canRestore && restore);
}

function whatChanged(change) {
  if ("previousMovedFrom" in change) return "Took over from its former identifier";
  if ("previousActive" in change) return change.previousActive ? "Switched off" : "Switched on";
  return "previousDescription" in change ? "Changed the description" : VERBS.record_updated;
}

function restorable(words, earlier, restore) {
  const canRestore = earlier && restore && may("edit");
  return h(
    "div.banner",
    h("p", words, earlier && h("small", "Was ", h("bdi", earlier))),
    canRestore &&
      button("button.small", "Restore", restore, { "aria-label": `Restore ${earlier}` }),
  );
}
