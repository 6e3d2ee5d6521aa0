// The memberships of people who sign in.

import { call, get } from "../api.js";
import { refresh } from "../routing.js";
import { provider } from "../sign-in/oidc.js";
import { button, card, empty, h, heading, notice, table, toast } from "../ui/dom.js";
import { byName, dialog, field, select } from "../ui/forms.js";
import { grantBadges, grantCells, grantFields } from "./grants.js";

const KINDS = Object.entries({
  email: "Their email address",
  group: "A group that they are in",
  subject: "Their subject at the provider",
});
const NO_PROVIDER = "This resolver has no sign-in provider yet, so only API keys work.";

const holderOf = ({ email, group, subject }) => email ?? subject ?? `The group ${group}`;

export async function peopleView() {
  const [members, schemes] = await Promise.all([get("admin/members"), get("identifiers")]);
  const add = button("button.primary", "Add someone", () => addDialog(schemes));
  const list = members.length
    ? table(["Who", "Reaches", "Expires", ""], members.map(row))
    : empty("Nobody yet", "Give each colleague or member a role, within their own records.");
  const about = "Who may sign in, and what they may do. To change a role, add them again.";
  return [heading("People", about, add), !provider && notice(NO_PROVIDER, "warn"), card(list)];
}

function row(member) {
  const name = member.name || holderOf(member);
  const remove = button("button.small.danger", "Remove", () => removeDialog(member, name), {
    "aria-label": `Remove ${name}`,
  });
  const who = [
    h("strong", h("bdi", name)),
    grantBadges(member),
    member.name && h("small", h("bdi", holderOf(member))),
  ];
  return [who, ...grantCells(member), h("div.row.actions", remove)];
}

function addDialog(schemes) {
  const grant = grantFields(schemes, "editor");
  const fields = [
    field("Name", "name", { hint: "Activity shows this beside their changes." }),
    h(
      "div.grid",
      select("Known by", "kind", KINDS),
      field("Email, group or subject", "holder", { required: true }),
    ),
    grant.fields,
  ];

  async function add(given) {
    const body = { name: given.name, [given.kind]: given.holder, ...grant.members(given) };
    await call("POST", "admin/members", { body, quiet: true });
    toast("The membership is added.");
    refresh();
  }

  const find = (form, path) => byName(form, KINDS.some(([kind]) => kind === path) ? "holder" : path);
  dialog("Add someone", fields, "Add them", add, { find });
}

function removeDialog(member, name) {
  async function remove() {
    await call("DELETE", `admin/members/${member.id}`);
    toast("The membership is removed.");
    refresh();
  }
  const about = h("p", "It ends at once. Their links stay, and so do the API keys that they issued.");
  dialog(`Remove ${name}?`, about, "Remove", remove, { danger: true });
}
