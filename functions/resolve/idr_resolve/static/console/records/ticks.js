// Records that are ticked for printing. They stay ticked from page to page, and search to search.

import { href } from "../routing.js";
import { pathOf } from "../schemes/identifiers.js";
import { button, count, fill, h } from "../ui/dom.js";

const byNamespace = new Map();

// Gives a `box` for each record, and a `bar` that offers to print those that are ticked.
export function ticksOf({ namespace }) {
  if (!byNamespace.has(namespace)) byNamespace.set(namespace, new Set());
  const paths = byNamespace.get(namespace);
  const bar = h("div.row.ticks");

  function clear() {
    paths.clear();
    for (const input of document.querySelectorAll(".ticked input")) input.checked = false;
    show();
  }

  function show() {
    const link = { href: href("labels", { namespace, list: [...paths].join("\n") }) };
    bar.hidden = !paths.size;
    fill(
      bar,
      h("a.button.primary", link, `Print ${count(paths.size, "ticked record")}`),
      button("button", "Untick all", clear),
    );
  }

  function box(record, name) {
    const path = pathOf(record);
    const onchange = ({ target }) => {
      if (target.checked) paths.add(path);
      else paths.delete(path);
      show();
    };
    const label = { "aria-label": `Tick ${name} for printing` };
    return h("input", { type: "checkbox", checked: paths.has(path), onchange, ...label });
  }

  show();
  return { box, bar };
}
