// The files that go with an import: an empty one to start from, and the rows to correct.

import { get } from "../api.js";
import { button, h } from "../ui/dom.js";
import { saveFile } from "../ui/widgets.js";

function save({ filename, mediaType, content }) {
  const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  saveFile(new Blob([bytes], { type: mediaType }), filename);
}

// `chosen` gives the scheme and the key type as they stand.
export function templateButton(chosen) {
  return button("button", "Download an empty template", async () => {
    const { namespace, keyType } = chosen();
    save(await get("admin/import-template", { namespace, keyType }));
  });
}

export function refusedRows(job) {
  async function download() {
    for (let cursor = 0; cursor !== null; ) {
      const file = await get(`admin/imports/${job.id}/refused`, { cursor });
      if (file.rows) save(file);
      cursor = file.nextCursor;
    }
  }
  // By themselves, the corrected rows would replace the links that did go in.
  const mode = job.options.mode === "replace" ? ", with the mode “Update links”" : "";
  return h(
    "div.row",
    button("button", "Download the refused rows", download),
    h("span.soft", `Each has its cause beside it. Correct them, and import that file${mode}.`),
  );
}
