// An import's progress and report.

import { get } from "../api.js";
import { effectsTable } from "../effects/writes.js";
import { jobName, undoActions } from "../jobs/undo.js";
import { href } from "../routing.js";
import { badge, card, count, fill, folded, h, heading } from "../ui/dom.js";
import { notice, number } from "../ui/dom.js";
import { columnsRead } from "./columns.js";
import { refusedRows } from "./downloads.js";
import { inOwnWords } from "./messages.js";
import { problemTable } from "./problems.js";

const OUTCOMES = ["created", "updated", "unchanged", "skipped", "refused", "failed", "retired"];
const RARE = ["failed", "retired"];
const TONES = { done: "good", running: "info", refused: "bad", failed: "bad", superseded: "warn" };

const capital = (word) => word[0].toUpperCase() + word.slice(1);

export const statusBadge = (job) => badge(capital(job.status), TONES[job.status]);

export function progress(label, share) {
  return card(h("label.field", label, h("progress", { value: share })));
}

export async function reportView({ id }) {
  const job = await get(`admin/imports/${encodeURIComponent(id)}`);
  const result = h("div.stack", reportCard(job));
  if (job.status === "running") {
    follow(job.id, result).then(
      (ended) => fill(result, reportCard(ended)),
      (error) => fill(result, notice(error.message, "bad")),
    );
  }
  return [
    h("a", { href: href("import") }, "← Import"),
    heading(jobName(job), `By ${job.by.name}`),
    result,
  ];
}

// Show progress until the import ends, or until its element has left the page.
export async function follow(id, element) {
  for (let pause = 150; ; pause = Math.min(pause * 1.5, 2000)) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    const job = await get(`admin/imports/${id}`);
    if (!element.isConnected || !["waiting", "running"].includes(job.status)) return job;
    const { done, total } = job.chunks;
    const verb = job.options.dryRun ? "Checking" : "Importing";
    fill(
      element,
      total
        ? progress(`${verb} ${number(job.fileRows ?? job.rows)} rows`, done / total)
        : progress("Reading the file"),
    );
  }
}

export function reportCard(job) {
  const { dryRun, namespace } = job.options;
  const counts = OUTCOMES.filter((name) => job[name] || !RARE.includes(name)).map((name) =>
    h("div", h("dt", name === "retired" ? "Links retired" : capital(name)), h("dd", number(job[name]))),
  );
  const records = h("a.button", { href: href("records", { namespace }) }, "See the records");
  const stopped = dryRun ? "would stop" : "stopped";
  return card(
    h(
      "div.spread",
      h("h2", dryRun ? "Dry run: nothing was written " : "Report ", statusBadge(job)),
      h("div.row", undoActions(job), !dryRun && job.rows > 0 && records),
    ),
    job.message && notice(inOwnWords(job.message), TONES[job.status]),
    job.stopped > 0 && notice(`${count(job.stopped, "code")} ${stopped} answering.`, "bad"),
    job.rows > 0 && h("dl.counts", counts),
    job.rows > 0 && job.kind === "import" && whatIsCounted(job),
    columnsRead(job.columns),
    job.refused > 0 && refusedRows(job),
    problemTable(job),
    job.effects?.length > 0 && folded("What scans get", effectsTable(job.effects)),
  );
}

function whatIsCounted({ rows, fileRows = rows }) {
  const counted =
    fileRows === rows
      ? "These count rows."
      : `These count links: the file has ${count(fileRows, "row")}, and some give several.`;
  return h("small", counted, " Rows with one identifier go into one record.");
}
