// Identifiers in their users' words: what a scheme calls them, and examples that fit it.

import { get, session } from "../api.js";
import { go, href } from "../routing.js";
import { badge, h } from "../ui/dom.js";
import { select } from "../ui/forms.js";

const EXAMPLES = {
  gs1: {
    noun: "product",
    key: "9521234000013",
    description: "Highland coffee, 500 g",
    site: "https://shop.example",
    page: "/coffee",
    search: "A name, barcode or web address",
  },
  museum: {
    noun: "object",
    key: "1998.42.1",
    description: "Tea bowl with cranes",
    site: "https://museum.example",
    page: "/objects/tea-bowl",
    search: "A title, number or web address",
  },
  other: {
    noun: "item",
    site: "https://example.org",
    page: "/page",
    search: "A name, identifier or web address",
  },
};
const STATES = {
  reserved: ["Reserved", "info"],
  inactive: ["Switched off", "warn"],
  withdrawn: ["Withdrawn", "warn"],
  moved: ["Renumbered", "info"],
  deleted: ["Deleted", "bad"],
  damaged: ["Damaged", "bad"],
};

export const codeOf = (part) => part.ai || part.shortcode;

export const partOf = (scheme, name) =>
  ["ai", "shortcode"]
    .map((member) => scheme.applicationIdentifiers.find((part) => part[member] === name))
    .find(Boolean);

const isGtin = (scheme, part) => scheme.standard === "gs1" && part?.ai === "01";

export const titleOf = (scheme, part) =>
  isGtin(scheme, part) ? "Barcode number (GTIN)" : (part?.title ?? "Identifier");

export const keyParts = (scheme) =>
  scheme.applicationIdentifiers
    .filter((part) => part.type === "I")
    .sort((a, b) => (b.shortcode === "gtin") - (a.shortcode === "gtin"));

export const keyTypes = (scheme) =>
  keyParts(scheme).map((part) => [codeOf(part), titleOf(scheme, part)]);

export const qualifierParts = (scheme, part) =>
  [...new Set(part?.qualifiers?.map((name) => partOf(scheme, name)))].filter(Boolean);

export function examples(scheme, part = keyParts(scheme)[0]) {
  if (scheme.standard === "gs1") return isGtin(scheme, part) ? EXAMPLES.gs1 : EXAMPLES.other;
  if (scheme.standard === "ark") return { ...EXAMPLES.other, key: "99999/fk4abc" };
  return part?.classifiedAs?.length ? EXAMPLES.museum : EXAMPLES.other;
}

// The query that names a record.
export function addressOf({ namespace, identificationKeyType, identificationKey, qualifierPath }) {
  return { namespace, identificationKeyType, identificationKey, qualifierPath };
}

// Each is a code and its value, as plain text.
export function qualifiersOf({ qualifierPath = "/" }) {
  const pairs = [...qualifierPath.matchAll(/\/([^/]+)\/([^/]+)/g)];
  return pairs.map(([, code, value]) => [code, value].map(decodeURIComponent));
}

export const qualifierPathOf = (pairs) => `/${pairs.flat().map(encodeURIComponent).join("/")}`;

// Such as "Lot L2407".
export function qualifiersInWords(scheme, record) {
  const name = (part) => (part?.shortcode === "lot" ? "Lot" : part?.title);
  const said = ([code, value]) => `${name(partOf(scheme, code)) ?? code} ${value}`;
  return qualifiersOf(record).map(said).join(", ");
}

// The key as people write it, which for an ARK is with its label.
export function keyOf(scheme, { identificationKeyType: type, identificationKey: key }) {
  return scheme.standard === "ark" && partOf(scheme, type)?.path ? `ark:${key}` : key;
}

export const nameOf = (scheme, record) =>
  [keyOf(scheme, record), qualifiersInWords(scheme, record)].filter(Boolean).join(" · ");

// An import that has no description gives the identifier as one.
export const descriptionOf = ({ description, identificationKey }) =>
  description !== identificationKey && description;

export const recordLink = (record, text) =>
  h("a", { href: href("record", addressOf(record)) }, h("bdi", text));

// The resolver's own URL may have a path. A brand's is only a host.
export function pathOf({ resolverUri: url }) {
  const { root } = session.me.resolver;
  return url.startsWith(`${root}/`) ? url.slice(root.length) : url.replace(/^.*?\/\/[^/]*/, "");
}

export const stateBadge = (state) => STATES[state] && badge(...STATES[state]);

// The scheme of a view: the one in its URL, or the one that this tab last worked in, or the default.
export async function chosenScheme(namespace) {
  const schemes = await get("identifiers");
  const named = (name) => schemes.find((one) => one.namespace === name);
  const wanted = [namespace, sessionStorage.getItem("namespace"), session.me.resolver.defaultNamespace];
  const scheme = wanted.map(named).find(Boolean) ?? schemes[0];
  if (scheme) sessionStorage.setItem("namespace", scheme.namespace);
  return { schemes, scheme };
}

// With one scheme there is nothing to choose.
export function schemeChooser(view, schemes, scheme) {
  const onchange = ({ target }) => go(view, { namespace: target.value });
  const names = schemes.map((one) => one.namespace);
  return names.length > 1 && select("Scheme", null, names, { value: scheme.namespace, onchange });
}
