// Sending a file to be imported.

import { call, invalid, upload } from "../api.js";
import { fill } from "../ui/dom.js";
import { follow, progress } from "./report.js";

// Show progress in `status`, and give the job once it has ended.
export async function runImport(content, filename, options, status) {
  // A browser will not read a file that was saved again after it was chosen.
  await new Response(content.slice(0, 1)).text().catch(() => {
    throw invalid("file", "the file has changed since it was chosen: choose it again");
  });
  const body = { ...options, filename: filename.slice(-200) };
  const job = await call("POST", "admin/imports", { body });
  const uploading = (share) => fill(status, progress("Uploading", share));
  uploading(0);
  await upload(job.uploadUrl, content, uploading);
  return follow(job.id, status);
}
