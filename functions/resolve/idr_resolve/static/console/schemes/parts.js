// Editing one part of a scheme: a kind of identifier, a qualifier or a data attribute.

import { get } from "../api.js";
import { badge, button, fill, folded, h } from "../ui/dom.js";
import { checkbox, field, select, values, words } from "../ui/forms.js";

const KINDS = { I: "Identifier", Q: "Qualifier", D: "Data attribute" };
const FOLDS = { case: "Capitals make no difference", hyphens: "Hyphens make no difference" };

export const listed = (items) => (items.length ? items : null);

// What was stored, with only the members whose controls have changed. The rest is never touched.
export function edited(stored, shown, given) {
  const isChanged = ([name, value]) => JSON.stringify(value) !== JSON.stringify(shown[name]);
  return { ...stored, ...Object.fromEntries(Object.entries(given).filter(isChanged)) };
}

// Its `read` gives the part as it now stands.
export function partEditor(part, canWrite) {
  const verdict = h("p", { role: "status" });
  const oninput = () => tryPattern(element, verdict);
  const summary = h(
    "summary",
    h("strong", part.title ?? "New part"),
    " ",
    part.type && badge(KINDS[part.type]),
  );
  const remove = button("button.small.danger", "Remove this part", () => element.remove());
  const fields = h(
    "div.stack",
    h(
      "div.grid",
      field("Title", "title", { value: part.title, required: true, hint: "Such as Ear tag" }),
      field("Short code", "shortcode", {
        value: part.shortcode,
        required: true,
        hint: "Its name in a URL, such as tag",
      }),
      select("Kind", "type", Object.entries(KINDS), { value: part.type }),
    ),
    h(
      "div.grid",
      field("Pattern", "regex", {
        value: part.regex ?? ".+",
        required: true,
        class: "mono",
        oninput,
        hint: "The whole value must match. For anything at all, write .+",
      }),
      h("div.field", field("Try a value", "sample", { oninput }), verdict),
    ),
    folded("More options", rareFields(part)),
    canWrite && h("div.row", remove),
  );
  const element = h("details", { open: !part.title }, summary, fields);
  const shown = members(element);
  element.read = () => {
    const given = members(element);
    const label = given.shortcode.toUpperCase();
    return edited({ label, type: given.type, regex: given.regex, ...part }, shown, given);
  };
  return element;
}

function rareFields(part) {
  const folds = Object.entries(FOLDS);
  return [
    h(
      "div.grid",
      field("Code", "ai", { value: part.ai, hint: "Records are stored under it." }),
      field("Qualifiers", "qualifiers", {
        value: part.qualifiers?.join(", "),
        hint: "Codes that may follow this identifier",
      }),
      field("Linked Art types", "classifiedAs", {
        value: part.classifiedAs?.join(" "),
        hint: "URIs",
      }),
    ),
    folds.map(([name, label]) => checkbox(label, `fold.${name}`, part.fold?.includes(name))),
    checkbox("It is the rest of the path, slashes included", "path", part.path),
    checkbox("Pass what follows a registered path on to its link", "passSuffix", part.passSuffix),
  ];
}

function members(element) {
  const given = values(element);
  const { title, shortcode, ai, type, regex } = given;
  return {
    ...{ title, shortcode, ai, type, regex },
    qualifiers: listed(words(given.qualifiers)),
    classifiedAs: listed(given.classifiedAs.split(/\s+/).filter(Boolean)),
    fold: listed(Object.keys(FOLDS).filter((name) => given[`fold.${name}`])),
    path: given.path || null,
    passSuffix: given.passSuffix || null,
  };
}

// The resolver's own engine decides: the browser's would take patterns that it refuses.
function tryPattern(element, verdict) {
  clearTimeout(verdict.timer);
  const timer = setTimeout(async () => {
    const { regex, sample: value } = values(element);
    if (!regex || !value) return fill(verdict);
    const shown = await get("admin/trials/pattern", { regex, value }).then(
      ({ matches }) => (matches ? badge("Matches", "good") : badge("Does not match", "bad")),
      (error) => h("small", error.message),
    );
    if (verdict.timer === timer) fill(verdict, shown);
  }, 250);
  verdict.timer = timer;
}
