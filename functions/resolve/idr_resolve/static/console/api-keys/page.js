// Issuing and revoking scoped keys.

import { call, get, invalid } from "../api.js";
import { refresh } from "../routing.js";
import { badge, button, card, empty, h, heading, notice, table, toast, when } from "../ui/dom.js";
import { checkbox, dialog, field } from "../ui/forms.js";
import { copyButton } from "../ui/widgets.js";

export async function keysView() {
  const [keys, schemes] = await Promise.all([get("admin/keys"), get("identifiers")]);
  const issue = button("button.primary", "Issue an API key", () => issueDialog(schemes));
  const list = keys.length
    ? table(["Name", "Reaches", "Expires", ""], keys.map(row))
    : empty(
        "No API keys yet",
        "Give each colleague or member one that reaches only their own records.",
      );
  const about = "For people and programs. They cannot change schemes, or issue other API keys.";
  return [heading("API keys", about, issue), card(list)];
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
      key.keyPrefixes?.length > 0 && h("small", `Starting with ${key.keyPrefixes.join(", ")}`),
    ],
    when(key.expiresAt) || "Never",
    h("div.row.actions", revoke),
  ];
}

function issueDialog(schemes) {
  const known = schemes.map((scheme) => scheme.namespace);
  const boxes = known.map((name) => checkbox(name, `scheme:${name}`, known.length === 1));
  const hasGs1 = schemes.some((scheme) => scheme.standard === "gs1");
  const fields = [
    field("Name", "name", { required: true, hint: "History shows this beside each change." }),
    h("fieldset.field", h("legend", "Schemes that it reaches"), boxes, h("p.error")),
    field("Only identifiers that start with", "keyPrefixes", {
      hint: `${hasGs1 ? "Such as a GS1 company prefix. " : ""}Separate several by commas.`,
    }),
    field("Expires", "expiresAt", { type: "date", hint: "It works to the end of that day." }),
    checkbox("Read-only", "readOnly"),
  ];
  dialog("Issue an API key", fields, "Issue it", async ({ name, readOnly, ...given }) => {
    const namespaces = known.filter((namespace) => given[`scheme:${namespace}`]);
    if (known.length && !namespaces.length) throw invalid(`scheme:${known[0]}`, "choose a scheme");
    const body = {
      ...{ name, readOnly, namespaces },
      keyPrefixes: given.keyPrefixes.split(/\s*,\s*/).filter(Boolean),
      expiresAt: given.expiresAt ? new Date(`${given.expiresAt}T23:59:59`) : null,
    };
    const { key, warnings } = await call("POST", "admin/keys", { body, quiet: true });
    refresh();
    showOnce(key, warnings);
  });
}

function showOnce(key, warnings = []) {
  const box = field("New API key", "key", {
    value: key,
    readonly: true,
    class: "mono",
    hint: "It is shown only this once.",
    onfocus: (event) => event.target.select(),
  });
  const copyable = h("div.copyable.wide", box, copyButton(key, "the API key"));
  dialog("Copy it now", [warnings.map((text) => notice(text, "warn")), copyable], "Done");
}

function revokeDialog(key) {
  async function revoke() {
    await call("DELETE", `admin/keys/${key.id}`);
    toast("The API key is revoked.");
    refresh();
  }
  const about = h("p", "It stops working at once. Its links stay.");
  dialog(`Revoke ${key.name}?`, about, "Revoke it", revoke, { danger: true });
}
