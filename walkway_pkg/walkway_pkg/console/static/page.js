// Building the page and talking to the server. Text only ever enters the page as text nodes.

export const $ = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "onclick") element.addEventListener("click", value);
    else element.setAttribute(name, value);
  }
  element.append(...children.filter(Boolean));
  return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
export const change = (element, attributes) => fill(element, attributes, []);

export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function banner(element, lines) {
  say(element, lines.join("\n"));
  element.hidden = !lines.length;
}

// A first word with a digit or `_` is a name, such as a sensor's.
export const sentence = (text) => (/^\S*[\d_]/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1));

export async function ask(path, body, patienceMs = body ? 40000 : 5000) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(path, { ...(body && post), signal: AbortSignal.timeout(patienceMs) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

// A handler whose failure is shown, and which ignores a second tap while it runs.
export function action(work) {
  let busy = false;
  return async () => {
    if (busy) return;
    busy = true;
    banner($("refusal"), []);
    try {
      await work();
    } catch (error) {
      banner($("refusal"), [sentence(error.message)]);
    }
    busy = false;
  };
}
