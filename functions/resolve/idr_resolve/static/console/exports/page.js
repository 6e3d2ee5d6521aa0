// Making a backup, downloading it and restoring one.

import { call, get } from "../api.js";
import { filesOf } from "../jobs/progress.js";
import { noSchemes } from "../schemes/list.js";
import { card, h, heading } from "../ui/dom.js";
import { form, select } from "../ui/forms.js";
import { restoreCard } from "./restore.js";

const FORMATS = [
  ["jsonl", "Everything, with history"],
  ["xlsx", "Links only, for Excel"],
  ["csv", "Links only, as CSV"],
];

export async function backupView() {
  const [schemes, files] = await Promise.all([
    get("identifiers"),
    filesOf("export", { title: "Backups of the last 7 days", working: "Making the backup" }),
  ]);
  if (!schemes.length) return [heading("Backup"), noSchemes(), restoreCard(true)];
  const names = [["", "All of them"], ...schemes.map((scheme) => scheme.namespace)];
  const fields = [
    h(
      "div.grid",
      select("Contents", "format", FORMATS),
      schemes.length > 1 && select("Scheme", "namespace", names),
    ),
    h("div.row", h("button.primary", "Make a backup")),
  ];

  async function start({ format, namespace }) {
    const body = { format, ...(namespace && { namespaces: [namespace] }) };
    await files.follow(await call("POST", "admin/exports", { body }));
  }

  return [
    heading("Backup", "One file with every record that your API key reaches."),
    card(form(fields, start)),
    files.result,
    files.earlier,
    restoreCard(false),
  ];
}
