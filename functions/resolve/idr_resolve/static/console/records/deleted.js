// The page of a deleted record, from which it can be brought back.

import { may } from "../api.js";
import { saying, writeDialog } from "../effects/writes.js";
import { addressOf, nameOf } from "../schemes/identifiers.js";
import { button, h, heading, when } from "../ui/dom.js";
import { recordCard as historyCard } from "./history.js";

export function deletedPage(address, history, scheme) {
  const [{ by, updatedAt, version, changes }] = history.versionHistory;
  const description = changes.find((change) => change.previousDescription)?.previousDescription;
  const request = () => ({
    ...{ method: "POST", path: "admin/records/restore" },
    ...{ params: addressOf(address), version },
  });
  const about = h("p", "It comes back as it was just before it was deleted.");
  const options = { request, done: saying("The record is back."), isTheQuestion: true };
  const restore = () => writeDialog("Bring this record back?", about, "Bring it back", options);
  const name = nameOf(scheme, address);
  return [
    heading(description ?? name, description && h("bdi.mono", name)),
    h(
      "div.notice.banner.warn",
      h("p", h("strong", "Deleted ", when(updatedAt)), by && [" by ", h("bdi", by.name)], "."),
      may("undo") && button("button.small", "Bring it back", restore),
    ),
    historyCard({ ...address, ...history, responses: [], isDeleted: true }),
  ];
}
