// Long work other than an import: following it, and fetching the file that it makes.

import { get, nearby } from "../api.js";
import { badge, button, card, count, fill, h, notice, table, when } from "../ui/dom.js";

const STATUSES = {
  waiting: ["Waiting", "info"],
  running: ["Running", "info"],
  done: ["Done", "good"],
  expired: ["Expired"],
};
const PROBLEMS_SHOWN = 20;

const readJob = (id, cursor) => get(`admin/jobs/${encodeURIComponent(id)}`, { cursor });

const isRunning = (job) => ["waiting", "running"].includes(job.status);

export const jobBadge = ({ status }) => badge(...(STATUSES[status] ?? ["Failed", "bad"]));

// Show progress until the job ends. Nothing comes back if its element has left the page by then.
export async function finished(id, element, label) {
  for (let pause = 150; ; pause = Math.min(pause * 1.5, 2000)) {
    const job = await readJob(id);
    if (!isRunning(job)) return job;
    const { done, total } = job.chunks;
    const bar = h("progress", { value: total > 1 ? done / total : null });
    fill(
      element,
      card(h("label.field", label, bar), h("small", "It goes on if you leave this page.")),
    );
    await new Promise((resolve) => setTimeout(resolve, pause));
    if (!element.isConnected) return null;
  }
}

// The files of one kind of job: the one that was just asked for, and the earlier ones.
// `mark` gives a badge for a file in the list, and `shownWarnings` what to say of a new one.
export async function filesOf(kind, { title, working, mark, shownWarnings }) {
  const [result, earlier] = [h("div.stack", { "aria-live": "polite" }), h("div.stack")];

  async function list() {
    const { jobs } = await get("admin/jobs", { kind, limit: 20 });
    const columns = ["File", "Records", "Made", ""];
    const rows = jobs.map((job) => fileRow(job, mark?.(job)));
    fill(earlier, jobs.length > 0 && card(h("h2", title), table(columns, rows)));
    if (jobs.some(isRunning)) setTimeout(() => earlier.isConnected && list(), 2000);
  }

  async function follow({ id }) {
    const job = await finished(id, result, working);
    if (!job) return;
    fill(result, fileCard(job, shownWarnings?.(job) ?? []));
    await list();
    result.scrollIntoView({ block: "nearest" });
  }

  await list();
  return { result, earlier, follow };
}

function fileCard(job, warnings) {
  if (job.status !== "done") return notice(job.message ?? "It failed.", "bad");
  const about = `${count(job.included, job.kind === "labels" ? "code" : "record")} · ${size(job.bytes)}`;
  const words = h("div", h("h2", `${job.file} is ready`), h("p.soft", about));
  return card(
    h(
      "div.spread",
      words,
      button("button.primary", "Download", () => download(job)),
    ),
    job.message && notice(job.message),
    warnings.map((warning) => notice(warning, "warn")),
    problemList(job),
  );
}

export function problemList(job) {
  const [list, footer] = [h("div.stack"), h("div.row")];
  let { problems: waiting, nextCursor } = job;
  const line = ({ message }) => notice(message, "warn");

  async function showMore() {
    if (!waiting.length && nextCursor)
      ({ problems: waiting, nextCursor } = await readJob(job.id, nextCursor));
    list.append(...waiting.splice(0, PROBLEMS_SHOWN).map(line));
    fill(footer, Boolean(waiting.length || nextCursor) && button("button", "Show more", showMore));
  }

  showMore();
  return [list, footer];
}

function fileRow(job, mark) {
  const label = { "aria-label": `Download ${job.file}` };
  const isDone = job.status === "done";
  return [
    [job.file, " ", isDone ? mark : jobBadge(job), h("small", `By ${job.by.name}`)],
    isDone && job.included.toLocaleString("en"),
    when(job.createdAt),
    isDone &&
      h(
        "div.row.actions",
        button("button.small", "Download", () => download(job), label),
      ),
  ];
}

// A link to a file is good for minutes only, so it is asked for at the click.
export async function download({ id }) {
  const { downloadUrl, message } = await readJob(id);
  if (!downloadUrl) throw new Error(message ?? "This file is no longer kept. Make it again.");
  h("a", { href: nearby(downloadUrl), download: "" }).click();
}

function size(bytes) {
  const [divisor, unit] = bytes < 1e6 ? [1e3, "kB"] : bytes < 1e9 ? [1e6, "MB"] : [1e9, "GB"];
  return `${Math.max(bytes / divisor, 0.1).toFixed(1)} ${unit}`;
}
