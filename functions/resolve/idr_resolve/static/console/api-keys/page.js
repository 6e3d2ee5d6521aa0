// Issuing and revoking scoped keys.

import { call, get } from "../api.js";
import { grantBadges, grantCells, grantFields } from "../members/grants.js";
import { refresh } from "../routing.js";
import { button, card, empty, h, heading, notice, table, toast } from "../ui/dom.js";
import { dialog, field } from "../ui/forms.js";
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
  const about = "For programs, and for people who do not sign in.";
  return [heading("API keys", about, issue), card(list)];
}

function row(key) {
  const revoke = button("button.small.danger", "Revoke", () => revokeDialog(key), {
    "aria-label": `Revoke ${key.name}`,
  });
  const name = [h("strong", key.name), grantBadges(key)];
  return [name, ...grantCells(key), h("div.row.actions", revoke)];
}

function issueDialog(schemes) {
  const grant = grantFields(schemes, "manager");
  const fields = [
    field("Name", "name", { required: true, hint: "History shows this beside each change." }),
    grant.fields,
  ];
  dialog("Issue an API key", fields, "Issue it", async (given) => {
    const body = { name: given.name, ...grant.members(given) };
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
