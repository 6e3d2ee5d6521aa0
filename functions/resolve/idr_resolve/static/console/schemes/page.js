// Editing one scheme.

import { ApiError, call, get, invalid, mayChangeSchemes, versions } from "../api.js";
import { finished } from "../jobs/progress.js";
import { go, href } from "../routing.js";
import { button, card, folded, h, heading, titled, toast } from "../ui/dom.js";
import {
  byName, checkbox, dialog, field, form, select, textArea, values, words,
} from "../ui/forms.js";
import { refuseTaken } from "./list.js";
import { edited, listed, partEditor } from "./parts.js";

const STATUSES = [
  ["", "The usual (307)"],
  ["302", "302, as PURLs and ARKs do"],
  ["303", "303, for things that are not documents"],
  ["307", "307"],
];
const EARLIER = [
  ["all", "Of every link"],
  ["credentials", "Of credentials only"],
];

export async function schemeView({ namespace }) {
  const scheme = namespace
    ? await get("identifiers", { namespace })
    : { applicationIdentifiers: [{}] };
  const canWrite = mayChangeSchemes();
  const parts = h(
    "div.stack",
    scheme.applicationIdentifiers.map((part) => partEditor(part, canWrite)),
  );
  const add = canWrite && button("button", "Add a part", () => parts.append(partEditor({}, true)));
  const general = generalFields(scheme);
  const shown = readGeneral(general);
  const progress = h("div", { "aria-live": "polite" });

  async function save() {
    const given = readGeneral(general);
    if (!namespace) refuseTaken(await get("identifiers"), given.namespace);
    const applicationIdentifiers = [...parts.children].map((part) => part.read());
    const saved = await call("POST", "identifiers", {
      body: { ...edited(scheme, shown, given), applicationIdentifiers },
      version: versions.get(scheme),
      quiet: true, // a job's warnings hold only once it has saved the scheme
    });
    const detail = saved.warnings ?? [];
    if (saved.kind === "folding") {
      const job = await finished(saved.id, progress, "Preparing the stored keys");
      if (!job) return;
      progress.replaceChildren();
      if (job.status !== "done") throw new ApiError(409, job.message);
      detail.push(...job.problems.map(({ message }) => message));
    }
    dispatchEvent(new CustomEvent("warnings", { detail }));
    toast("The scheme is saved.");
    go("schemes");
  }

  function find(_, path) {
    const [first, index] = path.split(".");
    const part = first === "applicationIdentifiers" && parts.children[index];
    if (part) return byName(part, path);
    return byName(general, path === "contact" ? "contact.name" : first) ?? byName(general, path);
  }

  const fields = [
    general,
    card(titled("Identifiers and their qualifiers", add), parts),
    progress,
    canWrite && h("div.row", h("button.primary", "Save scheme")),
  ];
  const remove =
    canWrite &&
    namespace &&
    button("button.danger", "Delete scheme", () => deleteDialog(namespace, versions.get(scheme)));
  return [
    h("a", { href: href("schemes") }, "← Schemes"),
    heading(
      namespace ?? "New scheme",
      !canWrite && "Only the root API key can change a scheme.",
      remove,
    ),
    form(fields, save, find),
  ];
}

function generalFields(scheme) {
  const name = {
    value: scheme.namespace,
    required: !scheme.namespace,
    readonly: Boolean(scheme.namespace),
    hint: "The first part of each URL.",
  };
  return card(
    field("Namespace", "namespace", name),
    h(
      "div.grid",
      field("Contact's name", "contact.name", {
        value: scheme.contact?.name,
        hint: "Whom a visitor can ask when a code leads nowhere",
      }),
      field("Contact's web address", "contact.url", {
        value: scheme.contact?.url,
        hint: "Or an email address",
      }),
    ),
    folded("How scans are answered", answerFields(scheme)),
    folded("Rules and link types", vocabularyFields(scheme)),
  );
}

function answerFields(scheme) {
  const fallback = "When a link type is missing, send the visitor to the default link";
  return [
    h(
      "div.grid",
      select("Redirect", "redirectStatus", STATUSES, { value: String(scheme.redirectStatus) }),
      select("Earlier web addresses in linksets", "earlierTargets", EARLIER, {
        value: scheme.earlierTargets,
      }),
      field("Other kinds of address", "targetSchemes", {
        value: scheme.targetSchemes?.join(", "),
        hint: "That links may lead to, such as mailto, tel",
      }),
    ),
    checkbox(fallback, "fallbackToDefault", scheme.fallbackToDefault),
  ];
}

function vocabularyFields({ rules, linkTypes, namespaceURI }) {
  const asText = (value) => (value ? JSON.stringify(value, null, 2) : "");
  const rule = 'JSON: [{"prefix": "NZ", "target": "https://…"}]';
  return [
    textArea("Prefix rules", "rules", asText(rules), rule),
    textArea("Own link types", "linkTypes", asText(linkTypes), 'JSON: {"vet": "Vet record"}'),
    field("Vocabulary URI", "namespaceURI", {
      value: namespaceURI,
      hint: "The base of its own link types.",
    }),
  ];
}

function readGeneral(general) {
  const { "contact.name": name, "contact.url": url, ...given } = values(general);
  return {
    ...given,
    contact: name || url ? { name, url } : null,
    redirectStatus: Number(given.redirectStatus) || null,
    targetSchemes: listed(words(given.targetSchemes)),
    rules: json(given, "rules"),
    linkTypes: json(given, "linkTypes"),
  };
}

function json(given, name) {
  try {
    return given[name] ? JSON.parse(given[name]) : null;
  } catch {
    throw invalid(name, "this is not valid JSON");
  }
}

function deleteDialog(namespace, version) {
  const warning = h(
    "p",
    "Its identifiers will stop resolving. Its records stay, and return if the scheme does.",
  );
  async function remove() {
    await call("DELETE", "identifiers", { params: { namespace }, version });
    toast("The scheme is deleted.");
    go("schemes");
  }
  dialog(`Delete ${namespace}?`, warning, "Delete scheme", remove, { danger: true });
}
