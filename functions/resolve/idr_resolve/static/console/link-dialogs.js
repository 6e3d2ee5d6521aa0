// Adding and editing links.

import { call, get } from "./api.js";
import { h, toast } from "./dom.js";
import { checkbox, dialog, field, select, words } from "./forms.js";
import { go, refresh } from "./routing.js";

export const keyTypes = (scheme) =>
  scheme.applicationIdentifiers
    .filter((part) => part.type === "I")
    .sort((a, b) => (b.shortcode === "gtin") - (a.shortcode === "gtin"))
    .map((part) => [part.ai || part.shortcode, part.title]);

export const usualLinkType = (scheme) => (scheme.standard === "gs1" ? "gs1:pip" : "describedby");

export const linkPath = (link) => `resolver/links/${encodeURIComponent(link.linkId)}`;

export async function newRecordDialog(scheme) {
  const identifier = [
    h(
      "div.grid",
      select("Key type", "identificationKeyType", keyTypes(scheme)),
      field("Key", "identificationKey"),
    ),
    h(
      "div.grid",
      field("Description", "description"),
      field("Qualifiers", "qualifierPath", { hint: "Optional, such as /10/LOT7" }),
    ),
  ];
  const fields = await linkFields({ linkType: usualLinkType(scheme) });
  dialog("New record", [identifier, fields], "Create record", async (given) => {
    const { identificationKeyType, identificationKey, qualifierPath, description } = given;
    const address = {
      namespace: scheme.namespace,
      identificationKeyType,
      identificationKey,
      qualifierPath,
    };
    await call("POST", "resolver", {
      body: { ...address, description, responses: [members(given)] },
    });
    go("record", address);
  });
}

export async function addLinkDialog(record) {
  const { namespace, identificationKeyType, identificationKey, qualifierPath, active, version } =
    record;
  const fields = await linkFields({ linkType: record.responses[0]?.linkType });
  dialog("Add a link", fields, "Add link", async (given) => {
    const body = { namespace, identificationKeyType, identificationKey, qualifierPath, active };
    await call("POST", "resolver", { body: { ...body, responses: [members(given)] }, version });
    toast("The link is added.");
    refresh();
  });
}

export async function editLinkDialog(record, link) {
  dialog("Edit link", await linkFields(link), "Save link", async (given) => {
    // Only what changed is sent: a link stored under laxer rules can still be edited.
    const before = { ...link, context: contexts(link), accessRole: link.accessRole ?? [] };
    const changed = Object.entries(members(given)).filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name]),
    );
    if (changed.length)
      await updateLink(record, link, Object.fromEntries(changed), "The link is saved.");
  });
}

export async function updateLink(record, link, body, done) {
  await call("PUT", linkPath(link), { body, version: record.version });
  toast(done);
  refresh();
}

export const contexts = (link) => [link.context ?? []].flat().filter(Boolean);

async function linkFields(link) {
  const types = [{ linkType: "describedby", title: "About this item" }, ...(await get("voc"))];
  const options = types.map((type) => h("option", { value: type.linkType }, type.title));
  const roles = [link.accessRole ?? []].flat().join(", ");
  return [
    field("Target URL", "targetUrl", {
      type: "url",
      value: link.targetUrl,
      hint: "A name in braces, such as {gtin} or {ser}, is filled from the scanned code.",
    }),
    h(
      "div.grid",
      field("Title", "title", { value: link.title }),
      field("Link type", "linkType", { value: link.linkType, list: "link-types" }),
    ),
    h("datalist", { id: "link-types" }, options),
    h(
      "div.grid",
      field("Languages", "hreflang", {
        value: link.hreflang?.join(", "),
        hint: "Such as en, fr-CA",
      }),
      field("Media type", "mimeType", { value: link.mimeType, hint: "Such as text/html" }),
      field("Contexts", "context", {
        value: contexts(link).join(", "),
        hint: "Such as a country code",
      }),
      field("Access roles", "accessRole", { value: roles, hint: "A filter, not a lock" }),
    ),
    checkbox("Send a plain scan here", "defaultLinkType", link.defaultLinkType),
    checkbox("Pass the scan's query string on", "fwqs", link.fwqs ?? true),
  ];
}

function members({ targetUrl, title, linkType, mimeType, defaultLinkType, fwqs, ...given }) {
  return {
    ...{ targetUrl, title, linkType, mimeType, defaultLinkType, fwqs },
    hreflang: words(given.hreflang),
    context: given.context.split(/\s*,\s*/).filter(Boolean),
    accessRole: words(given.accessRole),
  };
}
