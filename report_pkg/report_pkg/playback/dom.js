// Building elements. Text only ever enters the page as text nodes.

export function set(element, attributes, ...children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children.filter(Boolean));
  return element;
}

export const html = (tag, attributes = {}, ...children) => set(document.createElement(tag), attributes, ...children);
export const svg = (tag, attributes = {}, ...children) =>
  set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, ...children);

export const known = (point) => point.every(Number.isFinite);
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// A path through the points, broken where one is unknown.
export function line(points) {
  const joined = (i) => i > 0 && known(points[i - 1]);
  return points.map((p, i) => (known(p) ? (joined(i) ? "L" : "M") + p.map((v) => v.toFixed(3)) : "")).join("");
}
