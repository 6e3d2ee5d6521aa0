// What gets labels: one record, a search, a list of identifiers, or a production run.
//
// A selection has `words` that describe it, and a function that gives its `members` of the request.
// It may have `fields` of its own, and the `first` record, for a sample.

import { get, invalid, searchRecords } from "../api.js";
import { href } from "../routing.js";
import * as identifiers from "../schemes/identifiers.js";
import { count, folded, h } from "../ui/dom.js";
import { field, numbers, textArea, values } from "../ui/forms.js";

export function selectionOf(scheme, given) {
  if (given.run) return aRun(given);
  if (given.list) return aList(given);
  return (given.identificationKey ? oneRecord : aSearch)(scheme, given);
}

async function oneRecord(scheme, given) {
  const members = identifiers.addressOf({ ...given, namespace: scheme.namespace });
  const first = await get("admin/records", members);
  const link = identifiers.recordLink(
    first,
    first.description || identifiers.nameOf(scheme, first),
  );
  return { members: () => members, first, words: ["For ", h("strong", "one record"), ": ", link] };
}

async function aSearch({ namespace }, { q, state }) {
  // Unless they were asked for, withdrawn and renumbered identifiers get no new labels.
  const members = { ...(q && { q }), state: state || "active,reserved" };
  const { records, total } = await searchRecords({ namespace, ...members, sort: "number", limit: 1 });
  const list = h(
    "a",
    { href: href("records", { namespace, q, state }) },
    q || state ? "Change" : "Choose fewer",
  );
  const typed = h("a", { href: href("labels", { namespace, list: "\n" }) }, "type a list");
  const which = q ? [" found by “", h("bdi", q), "”"] : !state && ` in use in ${namespace}`;
  return {
    members: () => members,
    first: records[0],
    words: ["For ", h("strong", count(total, "record")), which, ". ", list, ", or ", typed],
  };
}

function aList({ list }) {
  const hint = "One on each line: a number, or a code's address. They need not be registered.";
  const fields = textArea("Identifiers", "identifiers", list.trim(), hint);

  function members() {
    const lines = values(fields).identifiers.split("\n").map((line) => line.trim());
    if (!lines.some(Boolean)) throw invalid("identifiers", "fill this in");
    return { identifiers: lines.filter(Boolean) };
  }

  return { members, fields, words: ["For ", h("strong", "a list"), ", in its order."] };
}

function aRun({ run, size, lot }) {
  const fields = folded(
    "Print only a part of the run",
    h(
      "div.grid",
      field("From code number", "offset", { type: "number", min: 1, value: 1 }),
      field("How many", "limit", { type: "number", min: 1, hint: "A PDF holds 10,000." }),
    ),
  );

  function members() {
    const { offset = 1, limit } = numbers(values(fields));
    if (offset < 1) throw invalid("offset", "must be 1 or more");
    return { run, offset: offset - 1, limit };
  }

  const codes = h("strong", `a run of ${count(Number(size), "code")}`);
  return { members, fields, words: ["For ", codes, lot && [", of lot ", h("bdi", lot)], "."] };
}
