// Undoing an import, or a move of links.

import { call, session } from "../api.js";
import { go, href } from "../routing.js";
import { button, h } from "../ui/dom.js";
import { dialog } from "../ui/forms.js";

export const jobName = (job) => (job.kind === "undo" ? `Undo of ${job.file}` : job.file);

// `view` is the one that shows a job by its id.
export function undoActions(job, view = "report") {
  const hasWritten = !job.options.dryRun && job.created + job.updated + job.failed > 0;
  const canUndo = hasWritten && job.kind !== "undo" && job.status !== "running";
  return [
    job.undoneBy && h("a.button", { href: href(view, { id: job.undoneBy }) }, "See its undo"),
    canUndo && !session.me.readOnly && button("button.danger", "Undo", () => undoDialog(job, view)),
  ];
}

function undoDialog(job, view) {
  const about = h(
    "p",
    "Links go back to what they were. ",
    job.kind === "import" && "Those that it added are removed, so their codes may stop answering. ",
    "A link that has changed since is left alone. History keeps both states.",
  );
  dialog(
    job.kind === "import" ? `Undo ${job.file}?` : "Undo this move?",
    about,
    "Undo it",
    async () => {
      const { id } = await call("POST", `admin/imports/${job.id}/undo`);
      go(view, { id });
    },
  );
}
