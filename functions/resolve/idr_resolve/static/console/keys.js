// Issuing and revoking scoped keys.

import { call, get } from "./api.js";
import { badge, button, card, empty, h, heading, table, toast, when } from "./dom.js";
import { checkbox, dialog, field, words } from "./forms.js";
import { refresh } from "./routing.js";

export async function keysView() {
  const [keys, schemes] = await Promise.all([get("admin/keys"), get("identifiers")]);
  const issue = button("button.primary", "Issue a key", () => issueDialog(schemes));
  const list = keys.length
    ? table(["Name", "Scope", "Expires", ""], keys.map(row))
    : empty("No member keys yet", "Give each member a key that reaches only its own identifiers.");
  return [heading("Keys", "A scoped key cannot change schemes or other keys.", issue), card(list)];
}

function row(key) {
  const isExpired = key.expiresAt && new Date(key.expiresAt) < new Date();
  const revoke = button("button.small.danger", "Revoke", () => revokeDialog(key), {
    "aria-label": `Revoke ${key.name}`,
  });
  return [
    [
      h("strong", key.name),
      " ",
      key.readOnly && badge("Read-only"),
      isExpired && badge("Expired", "bad"),
    ],
    [
      key.namespaces.join(", "),
      key.keyPrefixes?.length > 0 && h("small", `Prefixes ${key.keyPrefixes.join(", ")}`),
    ],
    when(key.expiresAt) || "Never",
    h("div.row.actions", revoke),
  ];
}

function issueDialog(schemes) {
  const known = schemes.map((scheme) => scheme.namespace);
  const fields = [
    field("Name", "name", { hint: "History shows this beside each change." }),
    field("Namespaces", "namespaces", {
      value: known.length === 1 ? known[0] : "",
      hint: `Of: ${known.join(", ")}`,
    }),
    field("Key prefixes", "keyPrefixes", {
      hint: "Optional, such as a GS1 company prefix. Separate several by commas.",
    }),
    field("Expires", "expiresAt", {
      type: "date",
      hint: "Optional. It works to the end of that day.",
    }),
    checkbox("Read-only", "readOnly"),
  ];
  dialog("Issue a key", fields, "Issue key", async (given) => {
    const body = {
      ...given,
      namespaces: words(given.namespaces),
      keyPrefixes: given.keyPrefixes.split(/\s*,\s*/).filter(Boolean),
      expiresAt: given.expiresAt ? new Date(`${given.expiresAt}T23:59:59`) : null,
    };
    const { key } = await call("POST", "admin/keys", { body });
    refresh();
    const hint = "It is shown only this once.";
    const shown = field("New key", "key", {
      value: key,
      readonly: true,
      class: "mono",
      hint,
      onfocus: (event) => event.target.select(),
    });
    dialog("Copy the key now", shown, "Done");
  });
}

function revokeDialog(key) {
  dialog(
    `Revoke ${key.name}?`,
    h("p", "It stops working at once. Its links stay."),
    "Revoke key",
    async () => {
      await call("DELETE", `admin/keys/${key.id}`);
      toast("The key is revoked.");
      refresh();
    },
  );
}
