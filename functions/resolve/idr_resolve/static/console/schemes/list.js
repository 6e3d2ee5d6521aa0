// The list of schemes, and installing a built-in one.

import { call, get, invalid, session } from "../api.js";
import { go, href } from "../routing.js";
import { badge, button, card, empty, folded, h, heading, table, toast } from "../ui/dom.js";
import { dialog, field, select } from "../ui/forms.js";
import { keyTypes } from "./identifiers.js";

const BUILT_IN = [
  ["gs1", "GS1: products, places and shipments"],
  ["museum", "Museum: accession and call numbers"],
  ["ark", "ARK: archival resource keys"],
];

export async function schemesView() {
  const schemes = await get("identifiers");
  if (!schemes.length) return [heading("Schemes"), noSchemes()];
  const about = "A scheme says what identifiers look like in one namespace.";
  return [
    heading("Schemes", about, actions(schemes)),
    card(table(["Namespace", "Kinds of identifier"], schemes.map(row))),
  ];
}

export function noSchemes() {
  const advice = session.me.root
    ? "A scheme says what your identifiers look like. Start from a built-in one, or describe your own."
    : "The registry's operator has not yet set up a scheme for this API key.";
  const restore = session.me.root && h("a.button", { href: href("backup") }, "Restore a backup");
  return card(empty("Start with a scheme", advice, actions([]), restore));
}

function actions(schemes) {
  return (
    session.me.root && [
      button("button.primary", "Add a built-in scheme", () => installDialog(schemes)),
      h("a.button", { href: href("scheme") }, "Describe your own"),
    ]
  );
}

function row(scheme) {
  const titles = keyTypes(scheme).map(([, title]) => title);
  const { namespace } = scheme;
  return [
    [
      h("a.mono", { href: href("scheme", { namespace }) }, namespace),
      " ",
      scheme.standard && badge(`${scheme.standard.toUpperCase()} rules`, "info"),
    ],
    titles.slice(0, 4).join(", ") + (titles.length > 4 ? ` and ${titles.length - 4} more` : ""),
  ];
}

export function refuseTaken(schemes, namespace) {
  if (schemes.some((scheme) => scheme.namespace === namespace)) {
    throw invalid("namespace", "a scheme has this name already");
  }
}

function installDialog(schemes) {
  const hint = "The first part of each URL. Left empty, it is gs1, museum or ark.";
  const fields = [
    select("What do you identify?", "name", BUILT_IN),
    folded("More options", field("Namespace", "namespace", { hint })),
  ];
  dialog("Add a built-in scheme", fields, "Add scheme", async ({ name, namespace }) => {
    const params = { namespace: namespace || name };
    refuseTaken(schemes, params.namespace);
    await call("POST", `identifiers/built-in/${name}`, { params });
    toast("The scheme is ready.");
    go("records", params);
  });
}
