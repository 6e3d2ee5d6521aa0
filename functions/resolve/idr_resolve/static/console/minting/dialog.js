// Making identifiers that nobody has had.

import { repeatable } from "../api.js";
import { writeDialog } from "../effects/writes.js";
import { go, refresh } from "../routing.js";
import * as identifiers from "../schemes/identifiers.js";
import { count, fill, folded, h, notice } from "../ui/dom.js";
import { dialog, field, numbers, select } from "../ui/forms.js";
import { copyButton } from "../ui/widgets.js";

const PREFIXES = {
  ark: ["NAAN and shoulder", "99999/fk4", "Your institution's number, and how these names start."],
  gs1: [
    "Range",
    "9521234",
    "Your company prefix, and any more digits. Give only a range that nothing else numbers from.",
  ],
  other: ["Text before the number", "2026.", "It counts on from the highest number in use."],
};

export function mintDialog(scheme) {
  const isArk = scheme.standard === "ark";
  const [label, placeholder, hint] = PREFIXES[scheme.standard] ?? PREFIXES.other;
  const kinds = identifiers.keyTypes(scheme);
  const next = h("p.soft", { role: "status" });
  const fields = [
    kinds.length > 1 && select("Kind of identifier", "identificationKeyType", kinds),
    field(label, "prefix", { placeholder, hint, required: scheme.standard in PREFIXES }),
    field("How many", "count", { type: "number", min: 1, value: 1, required: true }),
    field("Description", "description", { dir: "auto", hint: "Each gets it, until you change it." }),
    !isArk &&
      folded(
        "More options",
        h(
          "div.grid",
          field("Start at number", "startAt", { type: "number", min: 0 }),
          field("Pad with zeros to", "digits", { type: "number", min: 1, hint: "digits" }),
        ),
      ),
    next,
  ];
  const headersFor = repeatable();

  function request({ count, startAt, digits, ...texts }) {
    const body = { namespace: scheme.namespace, ...texts, ...numbers({ count, startAt, digits }) };
    return { method: "POST", path: "admin/mint", body, headers: headersFor(body), quiet: true };
  }

  // An ARK's name is random, so a dry run's is not the one that will be made.
  const onPreview = ({ keys }) => isArk || fill(next, "Next free: ", h("bdi.mono", keys[0]));

  function done(answer) {
    refresh();
    resultDialog(scheme, answer);
  }

  writeDialog("Make identifiers", fields, "Make them", { request, onPreview, done });
}

function resultDialog(scheme, { records, warnings = [] }) {
  const names = records.map((record) => identifiers.keyOf(scheme, record)).join("\n");
  const about = [
    warnings.map((text) => notice(text, "warn")),
    h("p", "Each can be printed now, and leads nowhere until you give it a link."),
    h(
      "div.copyable.wide",
      h("textarea.mono", { readonly: true, rows: 6, "aria-label": "The new identifiers" }, names),
      copyButton(names, "the new identifiers"),
    ),
  ];
  const paths = records.map(identifiers.pathOf).join("\n");
  const print = () => go("labels", { namespace: scheme.namespace, list: paths });
  dialog(`${count(records.length, "identifier")} reserved`, about, "Print labels", print, {
    cancelLabel: "Close",
  });
}
