// Adding and editing links.

import { saying, writeDialog, writeOrAsk } from "../effects/writes.js";
import { addressOf, examples, partOf, qualifierParts } from "../schemes/identifiers.js";
import { folded, h } from "../ui/dom.js";
import { checkbox, field, values, words } from "../ui/forms.js";
import { languageField, linkTypeField, linkTypeTitles, usualLinkType } from "./names.js";

export { keyTypes } from "../schemes/identifiers.js";
export { usualLinkType };

export const linkPath = (link) => `resolver/links/${encodeURIComponent(link.linkId)}`;

export const contexts = (link) => [link.context ?? []].flat().filter(Boolean);

export async function addLinkDialog(record, scheme) {
  const titles = await linkTypeTitles(scheme);
  const linkType = record.responses[0]?.linkType ?? usualLinkType(scheme);
  writeDialog("Add a link", linkFields(record, scheme, titles, { linkType }), "Add link", {
    request(given) {
      const link = Object.entries(members(given, titles)).filter(([, value]) => value !== null);
      const body = { ...addressOf(record), responses: [Object.fromEntries(link)] };
      return { method: "POST", path: "resolver", body, version: record.version };
    },
    done: saying("The link is added."),
  });
}

export async function editLinkDialog(record, scheme, link) {
  const titles = await linkTypeTitles(scheme);
  const fields = h("div.stack", linkFields(record, scheme, titles, link));
  const before = members(values(fields), titles);

  // Only what changed is sent: a link stored under laxer rules can still be edited.
  function request(given) {
    const changed = Object.entries(members(given, titles)).filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name]),
    );
    return changed.length > 0 && linkUpdate(record, link, Object.fromEntries(changed));
  }

  writeDialog("Edit link", fields, "Save link", { request, done: saying("The link is saved.") });
}

export const updateLink = (record, link, body, done) =>
  writeOrAsk(linkUpdate(record, link, body), saying(done));

function linkUpdate({ version }, link, body) {
  return { method: "PUT", path: linkPath(link), body, version };
}

function linkFields(record, scheme, titles, link) {
  const part = partOf(scheme, record.identificationKeyType);
  const { site, page } = examples(scheme, part);
  const names = [part, ...qualifierParts(scheme, part)].filter(Boolean);
  const placeholders = names.slice(0, 4).map(({ shortcode }) => `{${shortcode}}`);
  const dates = folded(
    "Only for a time",
    h(
      "div.grid",
      field("Starts", "validFrom", { type: "datetime-local", value: local(link.validFrom) }),
      field("Ends", "validUntil", { type: "datetime-local", value: local(link.validUntil) }),
    ),
    h("small", "In your own time zone. Outside these times, scans pass over the link."),
  );
  dates.open = Boolean(link.validFrom || link.validUntil);
  return [
    field("Web address", "targetUrl", {
      type: "url",
      required: true,
      value: link.targetUrl,
      placeholder: site + page,
      hint: names.length > 0 && `It may hold ${placeholders.join(", ")}, filled in from the scan.`,
    }),
    h(
      "div.grid",
      linkTypeField(scheme, titles, link.linkType),
      languageField("hreflang", link.hreflang?.join(", ")),
    ),
    field("Title", "title", {
      value: link.title,
      dir: "auto",
      hint: "What visitors read in a list of links. Left empty, it is the link type.",
    }),
    checkbox("Send a plain scan here", "defaultLinkType", link.defaultLinkType),
    dates,
    folded("More options", rareFields(link)),
  ];
}

function rareFields(link) {
  const roles = [link.accessRole ?? []].flat().join(", ");
  return [
    h(
      "div.grid",
      field("Media type", "mimeType", { value: link.mimeType, hint: "Such as application/pdf" }),
      field("Countries or contexts", "context", {
        value: contexts(link).join(", "),
        hint: "Such as CA, CH",
      }),
    ),
    field("Access roles", "accessRole", { value: roles, hint: "A filter, not a lock" }),
    checkbox("Pass the scan's query string on", "fwqs", link.fwqs ?? true),
  ];
}

// A moment as a date box shows it: in the browser's zone, with no offset.
function local(timestamp) {
  const date = new Date(timestamp ?? NaN);
  const shifted = new Date(date - date.getTimezoneOffset() * 60_000);
  return Number.isNaN(+shifted) ? "" : shifted.toISOString().slice(0, 16);
}

function members({ targetUrl, linkType, mimeType, defaultLinkType, fwqs, ...given }, titles) {
  const moment = (text) => (text ? new Date(text).toISOString() : null);
  return {
    ...{ targetUrl, linkType, mimeType, defaultLinkType, fwqs },
    title: given.title || titles.get(linkType) || linkType,
    hreflang: words(given.hreflang),
    context: given.context.split(/\s*,\s*/).filter(Boolean),
    accessRole: words(given.accessRole),
    validFrom: moment(given.validFrom),
    validUntil: moment(given.validUntil),
  };
}
