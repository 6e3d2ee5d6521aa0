// Opening a recall.

import { ApiError, invalid } from "../api.js";
import { saying, writeDialog } from "../effects/writes.js";
import { languageField } from "../links/names.js";
import { addressOf, partOf, qualifierParts } from "../schemes/identifiers.js";
import { button, fill, h } from "../ui/dom.js";
import { byName, field, select, values, words } from "../ui/forms.js";

const KINDS = {
  lots: { ai: "10", shortcodes: ["lot", "batch"], noun: "lot", label: "Lot numbers" },
  serials: {
    ai: "21",
    shortcodes: ["ser", "serial"],
    noun: "serial number",
    label: "Serial numbers",
  },
};

// Which of `lots` and `serials` the record's codes can name.
export function kindsOf(record, scheme) {
  const parts = qualifierParts(scheme, partOf(scheme, record.identificationKeyType));
  const has = ({ ai, shortcodes }) =>
    parts.some((part) => part.ai === ai || shortcodes.includes(part.shortcode));
  return Object.keys(KINDS).filter((name) => has(KINDS[name]));
}

// Which codes a recall of lots, of serials or of neither reaches.
export function reach(kinds) {
  const noun = kinds.map((kind) => KINDS[kind].noun).join(" or ");
  if (!noun) return h("p.soft", "Every code of this product leads to the notice.");
  return h(
    "ul.soft",
    h("li", `A code that names a recalled ${noun} leads to the notice.`),
    h("li", `A code with no ${noun}, such as this product's label, shows a page that lists them.`),
    h("li", `A code that names another ${noun} is not affected.`),
  );
}

export function recallDialog(record, scheme) {
  const kinds = kindsOf(record, scheme);
  const [numbers, translations] = [h("div.stack"), h("div.stack")];
  // GS1 allows no space in a value. Another scheme may.
  const isGs1 = scheme.standard === "gs1";
  const separator = isGs1 ? /[\s,;]+/ : /\s*[,;]\s*/;

  function showKind(kind) {
    const hint = `As printed. Separate several by commas${isGs1 ? " or spaces" : ""}.`;
    const box = KINDS[kind] && field(KINDS[kind].label, kind, { required: true, hint });
    fill(numbers, box, reach(box ? [kind] : []));
  }

  function addLanguage() {
    const address = field("Web address in that language", "translation", { type: "url" });
    translations.append(h("div.grid.lead", address, languageField("tags", "", "Choose one")));
    address.querySelector("input").focus();
  }

  const translated = () => [...translations.children].filter((row) => values(row).translation);

  function check(given) {
    const row = translated().find((one) => !values(one).tags);
    const control = row?.querySelector("[name=tags]");
    if (control) throw new ApiError(400, "", [{ control, message: "choose one" }]);
    const blank = kinds.find((kind) => kind in given && !listed(given[kind]).length);
    if (blank) throw invalid(blank, "give at least one");
  }

  const listed = (text = "") => text.split(separator).filter(Boolean);

  function request(given) {
    if (kinds.some((kind) => kind in given && !listed(given[kind]).length)) return;
    const pairs = translated()
      .map(values)
      .flatMap(({ tags, translation }) => words(tags).map((tag) => [tag, translation]));
    const body = {
      targetUrl: given.targetUrl,
      targets: Object.fromEntries(pairs),
      lots: listed(given.lots),
      serials: listed(given.serials),
    };
    return { method: "POST", path: "admin/records/recall", params: addressOf(record), body };
  }

  const choices = kinds.map((kind) => [kind, `Some ${KINDS[kind].noun}s`]);
  const onchange = ({ target }) => showKind(target.value);
  showKind(kinds[0]);
  const fields = [
    select("What is recalled", null, [...choices, ["all", "The whole product"]], { onchange }),
    numbers,
    field("Web address of the notice", "targetUrl", { type: "url", required: true }),
    translations,
    h("div.row", button("button.small", "Add another language", addLanguage)),
  ];

  function find(form, path) {
    const [first, tag] = path.split(".");
    const hasTag = (row) => words(values(row).tags).includes(tag);
    const row = first === "targets" && translated().find(hasTag);
    return row ? byName(row, "translation") : byName(form, path);
  }

  const done = saying("The recall is open.");
  writeDialog("Recall", fields, "Open the recall", { request, check, done, find, danger: true });
}
