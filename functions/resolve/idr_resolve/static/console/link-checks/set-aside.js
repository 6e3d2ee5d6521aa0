// URLs and sites that are neither checked nor reported.

import { call } from "../api.js";
import { button, card, h, table } from "../ui/dom.js";
import { dialog, select } from "../ui/forms.js";
import { mayManage } from "./runs.js";

const ROUTE = "admin/checks/set-aside";

const hostOf = (url) => url?.match(/^https?:\/\/([^/?#:@[]+)(:\d+)?([/?#]|$)/i)?.[1];

export function setAsideButton(namespace, { url, finalUrl }, refresh) {
  const hosts = [...new Set([finalUrl, url].map(hostOf).filter(Boolean))];
  const choices = [["", "This link only"], ...hosts.map((host) => [host, `Every link to ${host}`])];
  const fields = [
    h("p", "It will be neither checked nor reported. Scans still lead there."),
    select("What to set aside", "host", choices),
  ];

  async function save({ host }) {
    await call("POST", ROUTE, { body: { namespace, ...(host ? { host } : { url }) } });
    await refresh();
  }

  const open = () => dialog("Set aside", fields, "Set aside", save);
  const label = { "aria-label": `Set aside ${url}` };
  return mayManage() && button("button.small", "Set aside", open, label);
}

export function setAsideCard(namespace, { hosts, urls }, refresh) {
  function row(kind, value) {
    const remove = () => call("DELETE", ROUTE, { params: { namespace, [kind]: value } });
    const label = { "aria-label": `Check ${value} again` };
    const again = button("button.small", "Check again", () => remove().then(refresh), label);
    return [kind === "host" ? `Every link to ${value}` : value, mayManage() && again];
  }

  const rows = [...hosts.map((host) => row("host", host)), ...urls.map((url) => row("url", url))];
  return rows.length > 0 && card(h("h2", "Set aside"), table(["Link", ""], rows, "stacked.addresses"));
}
