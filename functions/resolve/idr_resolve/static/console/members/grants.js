// What an API key and a membership share: a role, a scope and an end.

import { invalid, session } from "../api.js";
import { badge, h, when } from "../ui/dom.js";
import { checkbox, field, select } from "../ui/forms.js";

const ROLES = {
  viewer: ["Viewer", "reads, prints and exports"],
  editor: ["Editor", "also adds and changes links, and recalls"],
  manager: ["Manager", "also deletes, renumbers, withdraws and undoes"],
  admin: ["Administrator", "also gives access, and changes schemes and brands"],
};

export const prefixesIn = (text) => text.split(/\s*,\s*/).filter(Boolean);

export function prefixField(schemes, prefixes = session.me.keyPrefixes) {
  const hasGs1 = schemes.some((scheme) => scheme.standard === "gs1");
  return field("Only identifiers that start with", "keyPrefixes", {
    value: prefixes.join(", "),
    hint: `${hasGs1 ? "Such as a GS1 company prefix. " : ""}Separate several by commas.`,
  });
}

// Gives the `fields`, and a function that turns their values into a request's `members`.
export function grantFields(schemes, role) {
  const known = schemes.map((scheme) => scheme.namespace);
  const boxes = known.map((name) => checkbox(name, `scheme:${name}`, known.length === 1));
  const roles = Object.entries(ROLES).map(([name, words]) => [name, words.join(": ")]);
  const fields = [
    select("Role", "role", roles, { value: role }),
    h("fieldset.field", h("legend", "Schemes that it reaches"), boxes, h("p.error")),
    prefixField(schemes),
    field("Expires", "expiresAt", { type: "date", hint: "It works to the end of that day." }),
  ];

  function members(given) {
    const namespaces = known.filter((namespace) => given[`scheme:${namespace}`]);
    if (known.length && !namespaces.length) throw invalid(`scheme:${known[0]}`, "choose a scheme");
    const expiresAt = given.expiresAt ? new Date(`${given.expiresAt}T23:59:59`) : null;
    return { role: given.role, namespaces, keyPrefixes: prefixesIn(given.keyPrefixes), expiresAt };
  }

  return { fields, members };
}

export function grantBadges({ role, expiresAt }) {
  const isExpired = expiresAt && new Date(expiresAt) < new Date();
  return [" ", role && badge(ROLES[role][0]), isExpired && badge("Expired", "bad")];
}

export const reach = (namespaces, keyPrefixes) => [
  namespaces.join(", "),
  keyPrefixes?.length > 0 && h("small", `Starting with ${keyPrefixes.join(", ")}`),
];

// The cells under "Reaches" and "Expires".
export const grantCells = ({ namespaces, keyPrefixes, expiresAt }) => [
  reach(namespaces, keyPrefixes),
  when(expiresAt) || "Never",
];
