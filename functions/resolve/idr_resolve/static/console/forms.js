// Forms that show the server's errors beside their fields, and dialogs to hold them.

import { h } from "./dom.js";

let lastId = 0;

function labelled(label, control, hint) {
  const id = (control.id = `field-${++lastId}`);
  control.setAttribute("aria-describedby", `${id}-hint ${id}-error`);
  return h(
    "div.field",
    h("label", { for: id }, label),
    control,
    hint && h("small", { id: `${id}-hint` }, hint),
    h("p.error", { id: `${id}-error` }),
  );
}

export function field(label, name, { hint, ...attributes } = {}) {
  return labelled(label, h("input", { name, autocomplete: "off", ...attributes }), hint);
}

export function textArea(label, name, value, hint) {
  return labelled(label, h("textarea", { name, spellcheck: "false" }, value), hint);
}

// Each option is a value, or a value and its label.
export function select(label, name, options, { value, hint, ...attributes } = {}) {
  const items = options
    .map((option) => (Array.isArray(option) ? option : [option, option]))
    .map(([own, text]) => h("option", { value: own, selected: own === value }, text));
  return labelled(label, h("select", { name, ...attributes }, items), hint);
}

export function checkbox(label, name, checked = false) {
  return h("label.check", h("input", { type: "checkbox", name, checked }), label);
}

export const words = (text) => text.split(/[\s,]+/).filter(Boolean);

export function values(container) {
  const read = (control) => (control.type === "checkbox" ? control.checked : control.value.trim());
  return Object.fromEntries(
    [...container.querySelectorAll("[name]")].map((c) => [c.name, read(c)]),
  );
}

// `find` maps a field of the server's error to its control.
export function form(children, submit, find = byName) {
  const general = h("p.error", { role: "alert" });
  const element = h("form.stack", { novalidate: true }, children, general);
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (element.ariaBusy === "true") return;
    element.ariaBusy = "true";
    clearErrors(element);
    try {
      await submit(values(element), event.submitter?.value);
    } catch (error) {
      showErrors(element, general, error, find);
    } finally {
      element.ariaBusy = "false";
    }
  });
  return element;
}

export function byName(container, path) {
  const names = path.split(".").reverse();
  const controls = [...container.querySelectorAll("[name]")];
  return names.map((name) => controls.find((control) => control.name === name)).find(Boolean);
}

function clearErrors(element) {
  element.querySelectorAll(".error").forEach((note) => note.replaceChildren());
  element.querySelectorAll("[aria-invalid]").forEach((c) => c.removeAttribute("aria-invalid"));
}

function showErrors(element, general, error, find) {
  if (!error.errors?.length) general.textContent = error.message;
  for (const { field: path, message } of error.errors ?? []) {
    const control = find(element, path);
    const note = control?.closest(".field")?.querySelector(".error");
    if (note) {
      note.append(`${message[0].toUpperCase()}${message.slice(1)}. `);
      control.setAttribute("aria-invalid", "true");
      control.closest("details")?.setAttribute("open", "");
    } else {
      general.append(`${path} ${message}. `);
    }
  }
  element.querySelector("[aria-invalid]")?.focus();
}

export function dialog(title, children, action, submit) {
  const cancel = h("button", { type: "button", onclick: () => element.close() }, "Cancel");
  const buttons = h("div.row", h("button.primary", action), submit && cancel);
  const body = form([h("h2", title), children, buttons], async (given) => {
    await submit?.(given);
    element.close();
  });
  const element = h("dialog", { "aria-label": title, onclose: () => element.remove() }, body);
  document.body.append(element);
  element.showModal();
}
