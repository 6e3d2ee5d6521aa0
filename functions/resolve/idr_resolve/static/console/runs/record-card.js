// A product's production runs: making one, and fetching any again.

import { call, get, may, repeatable } from "../api.js";
import { download, finished } from "../jobs/progress.js";
import { kindsOf } from "../recalls/dialog.js";
import { go, href, refresh } from "../routing.js";
import { addressOf, partOf } from "../schemes/identifiers.js";
import { button, card, count, fill, h, table, titled, toast, when } from "../ui/dom.js";
import { dialog, field, select } from "../ui/forms.js";

const PAGE = 10;
const ORDERS = Object.entries({ sequential: "In order", random: "Random" });
const OUTPUTS = Object.entries({ labels: "Labels", csv: "A file for a printer (CSV)" });

export async function recordCard(record, scheme) {
  if (record.qualifierPath !== "/") return null;
  const kinds = kindsOf(record, scheme);
  const read = (cursor) => get("admin/runs", { ...addressOf(record), cursor, limit: PAGE });
  const first = await read();
  const isMade = kinds.includes("serials") && !record.movedTo && !record.withdrawn;
  const canMake = isMade && may("edit");
  if (!canMake && !first.runs.length) return null;
  const [list, progress, runs] = [h("div.stack"), h("div", { "aria-live": "polite" }), []];

  function show(page) {
    runs.push(...page.runs);
    const more = async () => show(await read(page.nextCursor));
    const rows = runs.map((run) => row(run, progress));
    fill(
      list,
      rows.length
        ? table(["Run", "Made", ""], rows, "stacked.plain")
        : h("p.soft", "A run gives each pack of a lot its own serial number."),
      page.nextCursor && h("div.row", button("button.small", "Show older runs", more)),
    );
  }

  show(first);
  const make = () => runDialog(record, scheme, kinds.includes("lots"));
  return card(titled("Production runs", canMake && button("button", "New run", make)), list, progress);
}

const nameOf = ({ lot, count: size }) => count(size, "code") + (lot && ` of lot ${lot}`);

const labelsOf = (run) => ({ namespace: run.namespace, run: run.id, size: run.count, lot: run.lot });

function row(run, progress) {
  const again = async () => {
    await save(await call("POST", `admin/runs/${run.id}/file`), progress);
    progress.replaceChildren();
  };
  const serials = run.serials === "random" ? "Random" : `${run.firstSerial} to ${run.lastSerial}`;
  const label = (action) => ({ "aria-label": `${action}: ${nameOf(run)}` });
  return [
    [h("strong", h("bdi", nameOf(run))), h("small.mono", serials)],
    [when(run.createdAt), h("small", `By ${run.by.name}`)],
    h(
      "div.row.actions",
      h("a.button.small", { href: href("labels", labelsOf(run)), ...label("Labels") }, "Labels"),
      button("button.small", "CSV", again, label("CSV")),
    ),
  ];
}

async function save({ id }, progress) {
  const job = await finished(id, progress, "Writing the file");
  if (job) await download(job);
}

function runDialog(record, scheme, hasLots) {
  const hasExpiry =
    scheme.standard === "gs1" ||
    ["17", "exp", "expiry"].some((name) => partOf(scheme, name)?.type === "D");
  const progress = h("div", { "aria-live": "polite" });
  const fields = [
    h(
      "div.grid",
      hasLots && field("Lot", "lot", { required: true }),
      field("How many", "count", { type: "number", min: 1, required: true }),
    ),
    h(
      "div.grid",
      hasExpiry && field("Expiry date", "expiry", { type: "date" }),
      select("Serial numbers", "serials", ORDERS),
    ),
    select("Output", "output", OUTPUTS, { hint: "You can fetch either one later, too." }),
    progress,
  ];
  const headersFor = repeatable();

  async function submit({ output, ...given }) {
    const body = { ...given, count: Number(given.count) };
    const options = { params: addressOf(record), body, headers: headersFor(body) };
    // The labels give the same warnings.
    const job = await call("POST", "admin/runs", { ...options, quiet: output === "labels" });
    if (output === "labels") return go("labels", labelsOf(job.options));
    await save(job, progress);
    toast("The run is made.");
    refresh();
  }

  dialog("New production run", fields, "Make the run", submit);
}
