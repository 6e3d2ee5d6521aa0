// Undoing an import, a move of links or a rollback.

import { call, may } from "../api.js";
import { changes } from "../effects/writes.js";
import { go, href } from "../routing.js";
import { button, count, fill, h, notice } from "../ui/dom.js";
import { dialog } from "../ui/forms.js";
import { finished } from "./progress.js";

export const jobName = (job) => (job.kind === "undo" ? `Undo of ${job.file}` : job.file);

// `view` is the one that shows a job by its id.
export function undoActions(job, view = "report") {
  const hasWritten = !job.options.dryRun && job.created + job.updated + job.failed > 0;
  const canUndo = hasWritten && job.kind !== "undo" && job.status !== "running";
  return [
    job.undoneBy && h("a.button", { href: href(view, { id: job.undoneBy }) }, "See its undo"),
    canUndo && may("undo") && button("button.danger", "Undo", () => undoDialog(job, view)),
  ];
}

function undoDialog(job, view) {
  const about = h(
    "p",
    "Links go back to what they were. ",
    job.kind === "import" && "Those that it added are removed. ",
    "A link that has changed since is left alone. History keeps both states.",
  );
  const preview = h("div.stack.changes", { "aria-live": "polite" });
  dialog(
    { retarget: "Undo this move?", rollback: "Undo this rollback?" }[job.kind] ?? `Undo ${job.file}?`,
    [about, preview],
    "Undo it",
    async () => {
      const { id } = await call("POST", `admin/imports/${job.id}/undo`);
      go(view, { id });
    },
  );
  showPreview(job, preview).catch((error) => fill(preview, notice(error.message, "bad")));
}

async function showPreview(job, element) {
  const options = { params: { dryRun: true }, quiet: true };
  const { id } = await call("POST", `admin/imports/${job.id}/undo`, options);
  const dry = await finished(id, element, "Working out what will change");
  if (!dry) return;
  const stopped = dry.stopped > 0 && `${count(dry.stopped, "code")} would stop answering.`;
  fill(element, changes({ ...dry, warnings: [stopped, dry.message].filter(Boolean) }));
}
