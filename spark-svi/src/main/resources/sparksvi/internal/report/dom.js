// Elements and numbers. Strings only ever become text nodes or attribute values, never markup.

/**
 * @template {Element} E
 * @param {E} element
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} text */
function note(text) {
  return html("p", { class: "note" }, text);
}

/** @param {string} url @param {string} description */
function picture(url, description) {
  return html("img", { src: url, alt: description });
}

/** @param {() => void} action @param {Record<string, string>} attributes @param {Child[]} children */
function button(action, attributes, ...children) {
  const element = html("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", action);
  return element;
}

/** @param {string} id @param {string} title @param {Child[]} remarks @param {Child[]} content */
function section(id, title, remarks, ...content) {
  const heading = html("div", { class: "heading" }, html("h2", {}, title), ...remarks);
  return html("section", { id, "aria-label": title }, heading, ...content);
}

/**
 * The top of a page. Its last fact says how the fit ended.
 *
 * @param {string} title @param {string} remark @param {string[][]} facts
 * @param {boolean} isGood @param {HTMLElement[]} sections
 */
function masthead(title, remark, facts, isGood, sections) {
  const shown = facts.map(([name, value]) =>
    html("div", {}, html("dt", {}, name), html("dd", {}, value)),
  );
  shown[shown.length - 1].className = isGood ? "good" : "warning";
  const links = sections.map((s) =>
    html("a", { href: `#${s.id}` }, s.getAttribute("aria-label") ?? ""),
  );
  return html(
    "header",
    {},
    html("nav", {}, html("span", {}, "spark-svi"), ...links),
    html("div", {}, html("h1", { dir: "auto" }, title), note(remark)),
    html("dl", {}, ...shown),
  );
}

/** A stretch of a track, in parts of its length. @param {string} kind */
function stretch(kind, from = 0, to = 1) {
  const element = html("span", { class: kind });
  element.style.left = `${100 * from}%`;
  element.style.width = `${100 * (to - from)}%`;
  return element;
}

/** @param {number} value */
function number(value, digits = 21) {
  return Number(value).toLocaleString("en", { maximumSignificantDigits: digits }).replace("-", "−");
}

/** @param {number} elbo */
function nats(elbo) {
  return Math.abs(elbo) < 1e5 ? number(elbo, 5) : number(Math.round(elbo));
}

/** How many a percentage is shown with. @param {number} part */
function decimals(part) {
  return part < 0.00995 ? 2 : 1;
}

/** @param {number} part */
function percent(part) {
  return part > 0 && part < 1e-4 ? "<0.01%" : `${(100 * part).toFixed(decimals(part))}%`;
}

/** @param {number} seconds */
function duration(seconds) {
  if (seconds < 1) return `${number(1000 * seconds, 3)} ms`;
  if (seconds < 120) return `${number(seconds, 3)} s`;
  return seconds < 7200 ? `${number(seconds / 60, 3)} min` : `${number(seconds / 3600, 3)} h`;
}

/** @param {number} count @param {string} noun */
function plural(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}
