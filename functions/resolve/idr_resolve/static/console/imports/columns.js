// The column matcher: what each column became, and the controls that change it.

import { badge, card, fill, h, notice, table } from "../ui/dom.js";
import { checkbox, field, select } from "../ui/forms.js";
import { CONTROLS, FIELDS, RARE_FIELDS, inOwnWords, useInWords } from "./messages.js";

const COMMON_GS1_QUALIFIERS = ["10", "21"];

// `show` takes a dry run of the file's top, and `options` gives what the controls now say.
export function matcher(scheme, preview, onchange) {
  const reading = h("div.stack");
  const fields = fieldControls(scheme, preview);
  const links = preview.addresses.map((name) => linkControls(name, preview.link[name]));
  const template = field(CONTROLS["url-template"], "urlTemplate", {
    placeholder: "https://shop.example/products/{Handle}",
    hint: "If no column holds the URL. Put a column's name in braces",
  });
  const linkGroup = h(
    "fieldset.stack",
    h("legend", CONTROLS.link),
    links.map((link) => link.element),
  );
  const controls = h("div.stack", { onchange }, fields, links.length > 0 && linkGroup, template);
  return {
    element: card(h("h2", CONTROLS.map), reading, controls),
    show: (job) => fill(reading, job.preview && previewTable(job.preview), cautions(job)),
    options: () => ({
      map: changedFields(fields),
      link: Object.fromEntries(links.flatMap((link) => link.changed())),
      urlTemplate: template.querySelector("input").value.trim(),
    }),
  };
}

function previewTable({ columns, rows, uses }) {
  const names = columns.map((name, index) => name || `Column ${index + 1}`);
  const badges = uses.map((use) => badge(useInWords(use), use && "good"));
  const cells = rows.map((row) => columns.map((_, index) => row[index]));
  return table(names, [badges, ...cells], "preview");
}

function cautions({ message, problems = [] }) {
  const about = ({ sheet, column }) => [sheet, column && `“${column}”`].filter(Boolean).join(", ");
  const warnings = problems
    .filter((problem) => !problem.row)
    .slice(0, 20)
    .map((problem) => [about(problem), inOwnWords(problem.message)].filter(Boolean).join(": "));
  return [message && notice(inOwnWords(message), "bad"), warnings.map((t) => notice(t, "warn"))];
}

function fieldControls(scheme, { columns, map }) {
  const options = [["", "None"], ...new Set(columns.filter(Boolean))];
  const control = ([name, label]) =>
    select(`${label} column`, `map.${name}`, options, {
      value: map[name] ?? "",
      "data-guess": map[name] ?? "",
    });
  const qualifiers = scheme.applicationIdentifiers.filter((part) => part.type === "Q");
  const isCommon = (part) => scheme.standard !== "gs1" || COMMON_GS1_QUALIFIERS.includes(part.ai);
  const grid = (named, parts) =>
    h(
      "div.grid",
      [...Object.entries(named), ...parts.map((part) => [part.shortcode, part.title])].map(control),
    );
  const rare = qualifiers.filter((part) => !isCommon(part));
  return h(
    "div.stack",
    grid(FIELDS, qualifiers.filter(isCommon)),
    h("details", h("summary", "More fields"), h("div.stack", grid(RARE_FIELDS, rare))),
  );
}

// Guesses that stand are left out, so that each sheet of a workbook keeps its own.
function changedFields(fields) {
  const changed = [...fields.querySelectorAll("select")].filter(
    (one) => one.value !== one.dataset.guess,
  );
  return Object.fromEntries(changed.map((one) => [one.name.slice("map.".length), one.value]));
}

function linkControls(name, guess) {
  const element = h(
    "div.grid",
    checkbox(`Make links of “${name}”`, null, Boolean(guess)),
    field(`Language of “${name}”`, null, { value: guess?.language, placeholder: "Any" }),
    field(`Link type of “${name}”`, null, { value: guess?.linkType, placeholder: "The usual" }),
  );
  const [isLinks, ...texts] = element.querySelectorAll("input");
  for (const text of texts) text.addEventListener("input", () => (isLinks.checked = true));
  const said = () => (isLinks.checked ? texts.map((text) => text.value).join(",") : "ignore");
  const guessed = said();
  return { element, changed: () => (said() === guessed ? [] : [[name, said()]]) };
}

// What became of each column, in a finished report.
export function columnsRead(columns = []) {
  const tables = Map.groupBy(columns, ({ file, sheet }) => sheet ?? file ?? "");
  return [...tables].map(([name, own]) => {
    const used = own.filter(({ use }) => use).map((c) => `${c.name} → ${useInWords(c.use)}`);
    const ignored = own.filter(({ use }) => !use).map((column) => column.name);
    return h(
      "p",
      h("strong", name ? `Columns of ${name}: ` : "Columns: "),
      used.join("; "),
      ignored.length > 0 && [h("strong", ". Ignored: "), ignored.join("; ")],
    );
  });
}
