// Line drawings on a grid of 24. They only ever go with words.

const SVG = "http://www.w3.org/2000/svg";
const PATHS = {
  arrows: "M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4",
  chart: "M4 4v16h16M9 16v-4M13.5 16V7M18 16v-6",
  check: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M8 12.5l3 3 5-6",
  clock: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M12 7v5l3 2",
  code: "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h2v2h-2zM20 14v.1M14 20v0M18 18h2v2h-2z",
  copy: "M9 9h11v11H9zM15 5V4H4v11h1",
  download: "M12 4v11M7 10l5 5 5-5M4 20h16",
  key: "M8 11a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M11.5 12.5L20 4M16.5 7.5l3 3",
  layers: "M12 4l9 5-9 5-9-5zM3 14.5l9 5 9-5",
  list: "M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1",
  person: "M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8M4.5 20a7.5 5.5 0 0 1 15 0",
  printer: "M7 8V3h10v5M7 17H3V8h18v9h-4M7 13h10v8H7z",
  scan: "M4 8V4h4M16 4h4v4M20 16v4h-4M8 20H4v-4M7 12h10",
  tag: "M4 4h7l9 9-7 7-9-9zM8.5 8.5v.1",
  upload: "M12 15V4M7 9l5-5 5 5M4 20h16",
};

export function icon(name) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS(SVG, tag));
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", PATHS[name]);
  svg.append(path);
  return svg;
}
