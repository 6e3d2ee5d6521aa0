// Activity: who changed what, by person and date. The filter is in the URL.

import { call, get, may } from "../api.js";
import { go, href } from "../routing.js";
import * as identifiers from "../schemes/identifiers.js";
import { noSchemes } from "../schemes/list.js";
import { button, card, count, empty, fill, h, heading, notice, table, when } from "../ui/dom.js";
import { field, form } from "../ui/forms.js";
import { saveFile } from "../ui/widgets.js";
import { rollbackDialog } from "./rollback.js";

const STALE_MILLISECONDS = 60_000;
const ACTIONS = {
  link_added: "Added a link to",
  link_changed: "Changed a link of",
  link_retired: "Retired a link of",
  link_deleted: "Deleted a link of",
  record_created: "Created",
  record_updated: "Changed the details of",
  record_deleted: "Deleted",
  record_restored: "Brought back",
  record_withdrawn: "Withdrew",
  record_moved: "Renumbered",
  record_recalled: "Opened a recall of",
  record_recall_ended: "Ended a recall of",
  record_reinstated: "Reinstated",
  import: "Imported",
  undo: "Undid",
  retarget: "Moved links:",
  rollback: "Rolled back",
  scheme_saved: "Saved the scheme",
  scheme_deleted: "Deleted the scheme",
  key_issued: "Issued the API key",
  key_revoked: "Revoked the API key",
  member_added: "Added",
  member_removed: "Removed",
  brand_saved: "Saved the brand of",
  brand_removed: "Removed the brand of",
};
const JOB_VIEWS = { retarget: "retarget", rollback: "rollback" };

// `who` is the name of the person whose id is `by`.
export async function activityView({ namespace, by, who = by, since, until }) {
  const { schemes, scheme } = await identifiers.chosenScheme(namespace);
  if (!scheme) return [heading("Activity"), noSchemes()];
  const filter = { namespace: scheme.namespace, by, since, until };
  const [results, changes] = [h("div.stack"), []];

  async function showMore(cursor) {
    const page = await get("admin/changes", { ...filter, cursor });
    changes.push(...page.changes);
    const older = button("button", "Show older", () => showMore(page.nextCursor));
    const rows = changes.map((change) => row(scheme, filter, change));
    fill(
      results,
      freshness(page),
      rows.length
        ? table(["When", "Who", "What"], rows, "stacked.plain")
        : empty("No changes", "Nothing in your scope was changed by them in that time."),
      page.nextCursor && h("div.row", older),
    );
  }

  await showMore();
  const csv = button("button", "Download CSV", () => download(filter));
  const rollBack = () => rollbackDialog(filter, who);
  const canRollBack = may("undo") && since && changes.length > 0;
  const advice = may("undo") ? " Give a start, and they can be rolled back." : "";
  return [
    heading(
      "Activity",
      `Who changed what, newest first.${advice}`,
      csv,
      canRollBack && button("button.danger", "Roll these back", rollBack),
    ),
    card(filterForm(schemes, scheme, filter, who), results),
  ];
}

// A time as a box for one shows it: in this computer's zone.
function local(time) {
  const moment = new Date(time);
  if (Number.isNaN(+moment)) return "";
  return new Date(moment - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}

function filterForm(schemes, scheme, filter, who) {
  const time = (label, name) =>
    field(label, name, { type: "datetime-local", step: 1, value: local(filter[name]) });
  const fields = h(
    "div.filters",
    field("Person", "who", { value: who, dir: "auto", placeholder: "Everyone" }),
    identifiers.schemeChooser("activity", schemes, scheme),
    time("From", "since"),
    time("Until", "until"),
  );
  return form([fields, h("div.row", h("button", "Show"))], (given) => {
    const moment = (name) =>
      given[name] && (+new Date(given[name]) === +new Date(local(filter[name]))
        ? filter[name]
        : new Date(given[name]).toISOString());
    const by = given.who === who ? filter.by : given.who;
    go("activity", { ...filter, by, who: given.who, since: moment("since"), until: moment("until") });
  });
}

function freshness({ asOf }) {
  if (!asOf) return notice("The index is still being built, so some changes are missing.", "warn");
  const isStale = Date.now() - new Date(asOf) > STALE_MILLISECONDS;
  return isStale && h("p.soft", "Changes to records are shown as of ", when(asOf), ".");
}

function row(scheme, filter, change) {
  const { at, by } = change;
  const link = (more, title, text) =>
    h("a", { href: href("activity", { who: filter.by && by.name, ...filter, ...more }), title }, text);
  return [
    link({ since: at }, "Show the changes from here on", when(at)),
    by.id ? link({ by: by.id, who: by.name }, "Show only theirs", h("bdi", by.name)) : "Unknown",
    [ACTIONS[change.action] ?? change.action, " ", subject(scheme, change)],
  ];
}

function subject(scheme, { record, job, name, action, records }) {
  if (record) {
    const key = identifiers.nameOf(scheme, record);
    return [identifiers.recordLink(record, name || key), name && h("small", h("bdi", key))];
  }
  if (!job) return h("bdi", name);
  const report = { href: href(JOB_VIEWS[action] ?? "report", { id: job }) };
  return [name && h("a", report, h("bdi", name)), h("small", count(records, "record"))];
}

async function download(filter) {
  const parts = [];
  for (let cursor = ""; cursor !== null; ) {
    const params = { ...filter, cursor, limit: 1000, format: "csv" };
    const response = await call("GET", "admin/changes", { params, isRaw: true });
    parts.push(await response.blob());
    cursor = response.headers.get("Next-Cursor");
  }
  saveFile(new Blob(parts, { type: "text/csv" }), "changes.csv");
}
