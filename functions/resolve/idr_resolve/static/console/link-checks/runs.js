// Starting a check, and following it.

import { call, get, may, session } from "../api.js";
import { button, card, fill, h, notice, number } from "../ui/dom.js";

export const mayManage = () => may("edit") && !session.me.keyPrefixes?.length;

// `refresh` draws the page again.
export function checkNowButton(namespace, { canStart, run }, refresh) {
  const start = () => call("POST", "admin/checks", { body: { namespace } }).then(refresh);
  const isOffered = canStart && mayManage() && run?.status !== "running";
  return isOffered && button("button.primary", "Check now", start);
}

export function runProgress(namespace, { run }, refresh) {
  if (run?.status !== "running")
    return run?.message && notice(run.message, run.status === "failed" ? "bad" : "warn");
  const element = card();

  function show({ checked, total }) {
    const label = total ? `Checked ${number(checked)} of ${number(total)}` : "Listing the links";
    const bar = h("progress", { value: total ? checked / total : null });
    const pace = "Each site is asked once a second. It goes on if you leave this page.";
    fill(element, h("label.field", label, bar), h("small", pace));
    setTimeout(poll, 1500);
  }

  async function poll() {
    if (!element.isConnected) return;
    const page = await get("admin/checks", { namespace, limit: 1 }).catch(() => ({ run }));
    if (element.isConnected) page.run?.status === "running" ? show(page.run) : refresh();
  }

  show(run);
  return element;
}
