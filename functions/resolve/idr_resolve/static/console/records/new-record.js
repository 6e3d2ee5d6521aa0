// A new record: an identifier, its name, and a page in each language.

import { absent, get } from "../api.js";
import { writeDialog } from "../effects/writes.js";
import { languageField, linkTypeField, linkTypeTitles, usualLinkType } from "../links/names.js";
import { go } from "../routing.js";
import * as identifiers from "../schemes/identifiers.js";
import { button, fill, folded, h, notice, toast } from "../ui/dom.js";
import { byName, checkbox, field, select, values, words } from "../ui/forms.js";

// `address` needs a `namespace`. Whatever else it has of a record's name is filled in.
export async function newRecordDialog(address) {
  const scheme = await get("identifiers", { namespace: address.namespace });
  const titles = await linkTypeTitles(scheme);
  const name = nameFields(scheme, address);
  const example = identifiers.examples(scheme);
  const pages = h("div.stack", pageFields(example, true));
  const taken = h("div.stack");
  const another = button("button.small", "Add another language", () => {
    pages.append(pageFields(example, false));
    pages.lastChild.querySelector("input").focus();
  });
  const fields = [
    name.key,
    taken,
    field("Description", "description", { placeholder: example.description, dir: "auto" }),
    pages,
    h("div.row", another),
    folded(
      "More options",
      h("div.grid", name.kind, linkTypeField(scheme, titles, usualLinkType(scheme))),
      name.qualifiers,
    ),
  ];
  const filled = () => [...pages.children].filter((page) => values(page).targetUrl);

  let deleted, condition;

  async function check() {
    const address = name.address();
    const held = await get("admin/records", address).catch(absent);
    const past = !held && (await get("admin/records/history", address).catch(absent));
    const named = JSON.stringify(address);
    if (deleted !== named || !past)
      fill(taken, held ? takenNotice(scheme, held) : past && deletedNotice());
    deleted = past && named;
    // Each is a condition of the write, in case someone else takes the identifier meanwhile.
    condition = past
      ? { version: past.versionHistory[0].version }
      : { headers: { "If-None-Match": "*" } };
    return !held && (!past || values(taken).reuse);
  }

  function request({ description, linkType }) {
    const responses = filled()
      .map(values)
      .map(({ targetUrl, hreflang }, index) => ({
        ...{ targetUrl, linkType, hreflang: words(hreflang), defaultLinkType: index === 0 },
        title: description || titles.get(linkType) || linkType,
      }));
    const body = { ...name.address(), description, responses };
    return { method: "POST", path: "resolver", body, ...condition };
  }

  function done() {
    toast("The record is created.");
    go("record", name.address());
  }

  function find(form, path) {
    const [first, index] = path.split(".");
    const page = first === "responses" && filled()[index];
    return (page && byName(page, path)) || name.find(path) || byName(form, path);
  }

  const options = { request, check, canPreview: check, done, find };
  writeDialog("New record", fields, "Create record", options);
}

// The controls that name a record. They follow the kind of identifier that is chosen.
export function nameFields(scheme, address, prefix = "") {
  const [key, qualifiers] = [h("div.stack"), h("div.stack")];
  const given = new Map(
    identifiers
      .qualifiersOf(address)
      .map(([code, value]) => [identifiers.partOf(scheme, code), value]),
  );
  let part =
    identifiers.partOf(scheme, address.identificationKeyType ?? "") ??
    identifiers.keyParts(scheme)[0];

  function show(value) {
    const title = identifiers.titleOf(scheme, part);
    const label = prefix ? `${prefix} ${title[0].toLowerCase()}${title.slice(1)}` : title;
    const placeholder = identifiers.examples(scheme, part).key;
    fill(key, field(label, "identificationKey", { required: true, value, placeholder }));
    const boxes = identifiers
      .qualifierParts(scheme, part)
      .map((one) =>
        field(one.title, `qualifier:${identifiers.codeOf(one)}`, { value: given.get(one) }),
      );
    fill(qualifiers, boxes.length > 0 && h("div.grid", boxes));
  }

  function onchange({ target }) {
    part = identifiers.partOf(scheme, target.value);
    show(values(key).identificationKey);
  }

  const pairs = () =>
    Object.entries(values(qualifiers))
      .filter(([, value]) => value)
      .map(([name, value]) => [name.slice("qualifier:".length), value]);
  const kinds = identifiers.keyTypes(scheme);
  const value = identifiers.codeOf(part);
  show(address.identificationKey);
  // A qualifier that was filled in for the user must not be hidden from them.
  if (given.size) queueMicrotask(() => qualifiers.closest("details")?.setAttribute("open", ""));
  return {
    key,
    qualifiers,
    kind: kinds.length > 1 && select("Kind of identifier", null, kinds, { value, onchange }),
    address: () => ({
      namespace: scheme.namespace,
      identificationKeyType: identifiers.codeOf(part),
      ...values(key),
      qualifierPath: identifiers.qualifierPathOf(pairs()),
    }),
    find: (path) =>
      path === "qualifierPath" &&
      [...qualifiers.querySelectorAll("input")].find((box) => box.value),
  };
}

function pageFields({ site, page }, required) {
  return h(
    "div.grid.lead",
    field("Web address", "targetUrl", { type: "url", required, placeholder: site + page }),
    languageField("hreflang"),
  );
}

function takenNotice(scheme, record) {
  const name = record.description || identifiers.nameOf(scheme, record);
  const link = identifiers.recordLink(record, name);
  return notice(["This identifier has a record already: ", link, ". Nothing was changed."], "warn");
}

function deletedNotice() {
  const text = "This identifier had a record, which was deleted. Its codes may still be in print.";
  return [notice(text, "warn"), checkbox("Use it again", "reuse")];
}
