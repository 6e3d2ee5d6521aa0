// Small controls that several views share.

import { button, h, toast } from "./dom.js";
import { icon } from "./icons.js";

// An address on one line of a table. Its end tells it from its neighbours, so its middle gives way.
export function clipped(url) {
  const letters = [...url.replace(/^https?:\/\/(www\.)?/, "")];
  const ends = [letters.slice(0, -12), letters.slice(-12)].map((end) => h("span", end.join("")));
  return h("div.clipped", { title: url }, ends);
}

export function copyButton(text, what) {
  const copy = async () => {
    await copyText(text, element);
    element.classList.add("done");
    setTimeout(() => element.classList.remove("done"), 1500);
    toast("Copied.");
  };
  const label = `Copy ${what}`;
  const element = button("button.icon", icon("copy"), copy, { "aria-label": label, title: label });
  return element;
}

async function copyText(text, beside) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // Plain HTTP has no clipboard API. Beside the button, the box is within any open dialog.
  const box = h("textarea.unseen", text);
  beside.after(box);
  box.select();
  const isCopied = document.execCommand("copy");
  box.remove();
  if (!isCopied) throw new Error("The browser would not copy it.");
}

// Buttons and links behind one button.
export function menu(label, items) {
  const shown = items.flat().filter(Boolean);
  const close = () => (element.open = false);
  const attributes = {
    onkeydown: ({ key }) => key === "Escape" && (close(), element.firstChild.focus()),
  };
  const list = h("div", { onclick: close }, shown);
  const element = h("details.menu", attributes, h("summary.button", label), list);
  return shown.length > 0 && element;
}

addEventListener("click", ({ target }) => {
  for (const open of document.querySelectorAll(".menu[open]")) open.open = open.contains(target);
});

export function saveFile(blob, filename) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
