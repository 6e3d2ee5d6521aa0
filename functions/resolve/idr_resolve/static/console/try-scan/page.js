// Trying a scan, to see which link wins and why.

import { get } from "../api.js";
import { languageField, linkTypeField, linkTypeTitles } from "../links/names.js";
import { chosenScheme, codeOf, examples, keyParts } from "../schemes/identifiers.js";
import { noSchemes } from "../schemes/list.js";
import { card, fill, folded, h, heading, notice, outside } from "../ui/dom.js";
import { byName, field, form } from "../ui/forms.js";

const OUTCOMES = {
  300: "The visitor is asked to choose",
  404: "Nothing is found",
  410: "The visitor is told that it is withdrawn",
};

export async function scanView({ namespace, path }) {
  const { scheme } = await chosenScheme(namespace);
  if (!scheme) return [heading("Try a scan"), noSchemes()];
  const result = h("div.stack", { "aria-live": "polite" });
  const stem = `/${scheme.namespace}/${codeOf(keyParts(scheme)[0])}/`;
  const isGs1 = scheme.standard === "gs1";
  const fields = [
    field("Identifier", "path", {
      value: path,
      required: true,
      placeholder: examples(scheme).key,
      hint: isGs1
        ? "A barcode's digits, its text such as (01)…(10)…, or the address in a QR code"
        : `An identifier of ${scheme.namespace}, or the address in a QR code`,
    }),
    h(
      "div.grid",
      languageField("language", "", "Not stated"),
      linkTypeField(scheme, await linkTypeTitles(scheme), "", [["", "A plain scan"]]),
    ),
    folded(
      "More options",
      h(
        "div.grid",
        field("Media type", "accept", { hint: "Such as application/pdf" }),
        field("Country or context", "context", { hint: "Such as CA" }),
        field("Access role", "accessRole"),
      ),
    ),
    h("div.row", h("button.primary", "Scan")),
  ];

  async function scan(given) {
    fill(result);
    const starts = ["/", "http://", "https://", `${scheme.namespace}/`, `${scheme.namespace}:`];
    const isBare =
      !isGs1 && !starts.some((start) => given.path.toLowerCase().startsWith(start.toLowerCase()));
    const path = isBare ? stem + encodeURIComponent(given.path) : given.path;
    const answer = await get("admin/trials/scan", { ...given, path }).catch((error) => {
      if (error.status !== 404) throw error;
      return { status: 404, reasons: [error.message] };
    });
    fill(result, outcome(answer));
  }

  const find = (element, name) => byName(element, name) ?? byName(element, "path");
  const element = form(fields, scan, find);
  if (path) setTimeout(() => element.isConnected && element.requestSubmit());
  return [
    heading("Try a scan", "See which link a visitor would get, and why."),
    card(element),
    result,
  ];
}

function outcome({ status, location, links = [], reasons }) {
  const isMove = location && !links.length;
  const title = isMove ? "The visitor is sent to its new identifier" : "The visitor is redirected";
  const tone = OUTCOMES[status] ? "warn" : "good";
  const shown = (link) => [h("strong", h("bdi", link.title)), h("br"), outside(link.targetUrl)];
  return card(
    h("h2", `${OUTCOMES[status] ?? title} (${status})`),
    isMove && notice(outside(location), tone),
    links.map((link) => notice(shown(link), tone)),
    h(
      "ol.history",
      reasons.map((reason) => h("li", reason)),
    ),
  );
}
