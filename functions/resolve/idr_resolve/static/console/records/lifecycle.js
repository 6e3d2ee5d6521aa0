// What happens to a record as a whole: described, withdrawn, renumbered, reinstated or deleted.

import { absent, call, get, may, session } from "../api.js";
import { saying, writeDialog, writeOrAsk } from "../effects/writes.js";
import { addLinkDialog } from "../links/dialogs.js";
import { kindsOf, recallDialog } from "../recalls/dialog.js";
import { go } from "../routing.js";
import { addressOf, examples, nameOf, partOf, recordLink } from "../schemes/identifiers.js";
import { button, count, fill, folded, h, notice, outside, toast, when } from "../ui/dom.js";
import { checkbox, dialog, field } from "../ui/forms.js";
import { nameFields } from "./new-record.js";

function change(record, method, route, body) {
  const { version } = record;
  return { method, path: `admin/records${route}`, params: addressOf(record), body, version };
}

export const updateRecord = (record, body, done) =>
  writeOrAsk(change(record, "PATCH", "", body), saying(done));

export function lifecycleActions(record, scheme) {
  const isInUse = !record.withdrawn && !record.movedTo;
  const canWithdraw = may("withdraw");
  // With lots or serial numbers, its card of recalls has the button.
  const isProduct = record.qualifierPath === "/";
  const canRecall = may("edit") && isProduct && !record.movedTo && !kindsOf(record, scheme).length;
  const switchOff = () => updateRecord(record, { active: false }, "The record is switched off.");
  return [
    isInUse && may("move") && button("button", "Renumber", () => moveDialog(record, scheme)),
    isInUse && canWithdraw && button("button", "Withdraw", () => withdrawDialog(record, scheme)),
    record.withdrawn &&
      canWithdraw &&
      button("button", "Edit withdrawal", () => withdrawDialog(record, scheme)),
    canRecall && button("button", "Recall", () => recallDialog(record, scheme)),
    isInUse && canWithdraw && record.active && button("button", "Switch off", switchOff),
    may("delete") && button("button.danger", "Delete record", () => deleteDialog(record)),
  ];
}

// Why a scan does not simply follow the links, and the way back.
export function lifecycleBanner(record, scheme) {
  const { withdrawn, movedTo, movingTo } = record;
  const banner = (tone, text, label, action, right = "withdraw") =>
    h(
      `div.notice.banner.${tone}`,
      h("div", text),
      may(right) && button("button.small", label, action),
    );
  const reinstate = () => reinstateDialog(record);
  if (movingTo) {
    const request = change(record, "POST", "/move", addressOf(movingTo));
    const about = `It cannot be changed until its move to ${nameOf(scheme, movingTo)} is finished.`;
    const finish = () => writeOrAsk(request, saying("The record is renumbered."));
    return banner("warn", h("p", h("strong", "Being renumbered. "), about), "Finish", finish, "move");
  }
  if (movedTo) {
    const link = recordLink(movedTo, nameOf(scheme, movedTo));
    const text = h("p", h("strong", "Renumbered. "), "Its codes now lead to ", link, ".");
    return banner("info", text, "Reinstate", reinstate);
  }
  if (withdrawn) {
    const text = [
      h("p", h("strong", "Withdrawn ", when(withdrawn.at), ". "), h("bdi", withdrawn.reason)),
      withdrawn.successor && h("p", "Succeeded by ", successorLink(withdrawn.successor)),
    ];
    return banner("warn", text, "Reinstate", reinstate);
  }
  if (record.reserved && record.active) {
    const text = h("p", h("strong", "Reserved. "), "Its code leads nowhere until it has a link.");
    return banner("info", text, "Give it a link", () => addLinkDialog(record, scheme), "edit");
  }
  const switchOn = () => updateRecord(record, { active: true }, "The record is switched on.");
  const text = h("p", h("strong", "Switched off. "), "A scan passes over this record.");
  return !record.active && banner("warn", text, "Switch on", switchOn);
}

// A successor on this resolver is kept as a path.
function successorLink(successor) {
  if (!successor.startsWith("/")) return outside(successor);
  const readable = successor.replace(/(%[0-9a-f]{2})+/gi, (escape) =>
    new URLSearchParams(`x=${escape}`).get("x"),
  );
  return outside(session.me.resolver.root + successor, readable);
}

export function describeDialog(record) {
  const box = field("Description", "description", {
    value: record.description,
    dir: "auto",
    hint: "Its name in searches, on labels and on visitors' pages. History keeps the old one.",
  });
  dialog("Edit the description", box, "Save", (given) =>
    updateRecord(record, given, "The description is saved."),
  );
}

function withdrawDialog(record, scheme) {
  const { noun } = examples(scheme, partOf(scheme, record.identificationKeyType));
  const fields = [
    h("p", `A scan will say what this ${noun} was and why it is gone, and list its links.`),
    field("Reason", "reason", {
      value: record.withdrawn?.reason,
      dir: "auto",
      placeholder: noun === "object" ? "Returned to its lender" : "Discontinued",
      hint: "Visitors read this.",
    }),
    field("Successor", "successor", {
      value: record.withdrawn?.successor,
      hint: `The identifier of the ${noun} that takes its place, or a web address`,
    }),
  ];
  const below = h("div.stack");

  function offerBelow({ answeringBelow: { length } }) {
    const label = `Also withdraw the ${count(length, "record")} below it`;
    const caution = "They then stop answering too, and each has to be reinstated by itself.";
    if (length && !below.hasChildNodes())
      fill(below, checkbox(label, "withBelow"), h("small", caution));
  }

  const request = ({ reason, successor }) =>
    change(record, "POST", "/withdraw", { reason, ...(successor && { successor }) });

  async function done({ answeringBelow }, given) {
    if (given.withBelow) {
      const { method, path, params, body } = request(given);
      for (const other of answeringBelow)
        await call(method, path, { params: addressOf(other), body, quiet: true });
      // This changes nothing, and replaces the warning about them with what is now true.
      await call(method, path, { params, body });
    }
    saying("The record is withdrawn.")();
  }

  const options = { request, done, onPreview: offerBelow, isTheQuestion: true };
  writeDialog(`Withdraw this ${noun}`, [fields, below], "Withdraw", options);
}

function moveDialog(record, scheme) {
  const name = nameFields(scheme, { ...addressOf(record), identificationKey: "" }, "New");
  const caution = h("div.stack");
  const hasMore = name.kind || name.qualifiers.hasChildNodes();
  const fields = [
    h("p", "Its links go to the new identifier. Codes with the old one keep working."),
    name.key,
    caution,
    hasMore && folded("More options", name.kind, name.qualifiers),
  ];
  let agreed;
  name.key.addEventListener("input", () => {
    agreed = null;
    fill(caution);
  });

  // A slip of the finger must not merge two objects.
  async function check() {
    const held = await get("admin/records", name.address()).catch(absent);
    const wouldMerge = held?.responses.length && !held.withdrawn;
    if (wouldMerge && ![record.resolverUri, agreed].includes(held.resolverUri)) {
      agreed = held.resolverUri;
      const other = h("strong", h("bdi", held.description || nameOf(scheme, held)));
      fill(
        caution,
        notice([other, " has that identifier. Press Renumber again to merge the two."], "warn"),
      );
      return false;
    }
  }

  function done() {
    toast("The record is renumbered.");
    go("record", name.address());
  }

  const request = () => change(record, "POST", "/move", name.address());
  const find = (form, path) => name.find(path) || name.key.querySelector("input");
  const title = `Renumber ${nameOf(scheme, record)}`;
  writeDialog(title, fields, "Renumber", { request, check, done, find });
}

function reinstateDialog(record) {
  const about = record.movedTo
    ? "Its links come back as they were. The new identifier keeps its copy, as it may be in print."
    : "Scans will follow its links again. A lot or serial number that was withdrawn stays so.";
  writeDialog("Reinstate this record?", h("p", about), "Reinstate", {
    request: () => change(record, "POST", "/reinstate"),
    done: saying("The record is reinstated."),
  });
}

function deleteDialog(record) {
  const warning = h(
    "p",
    "Printed codes will stop leading anywhere. If any are in use, withdraw the record instead. ",
    "History is kept, and the record can be brought back.",
  );
  function done() {
    toast("The record is deleted.");
    go("records", { namespace: record.namespace });
  }
  const request = () => change(record, "DELETE", "");
  const options = { request, done, isTheQuestion: true, danger: true };
  writeDialog("Delete this record?", warning, "Delete record", options);
}
