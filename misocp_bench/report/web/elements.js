// Making elements, and writing numbers. Strings go in as text nodes alone, so a user's text is never markup.

// An attribute that is a function becomes an event listener. Attributes and children that are null or false are skipped.
function fillElement(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value != null && value !== false) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child != null && child !== false) element.append(child);
  return element;
}
const html = (tag, attributes = {}, ...children) => fillElement(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fillElement(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const caution = (...text) => html("p", { class: "caution" }, text);
const note = (...text) => html("p", { class: "note" }, text);
const scrolling = (content) => html("div", { class: "scroll" }, content);

// A name that a narrow cell may break after each underscore.
const breakable = (name) => name.split(/(?<=_)/).map((part) => [part, html("wbr")]);

const collator = new Intl.Collator("en", { numeric: true });
const thousands = new Intl.NumberFormat("en");
const orBlank = (write) => (value) => (value == null ? "" : write(value));
const count = orBlank(thousands.format);
const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const significant = (value, digits) => {
  const rounded = Number(value.toPrecision(digits));
  const extreme = rounded && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e9);
  return extreme ? rounded.toExponential() : String(rounded);
};
const decimal = orBlank((value) => significant(value, 7));
const scientific = orBlank((value) => (value ? value.toExponential(1) : "0"));

const seconds = orBlank((value) => {
  if (value < 0.01) return "<0.01";
  if (value < 10) return value.toFixed(2);
  return value.toFixed(value < 1000 ? 1 : 0);
});

const percent = orBlank((share) => {
  if (share > 0 && share < 1e-4) return "<0.01%";
  return `${significant(100 * share, share < 0.1 ? 2 : 3)}%`;
});

const factor = orBlank((value) => {
  if (Number.isNaN(value)) return "–";
  return value < 0.1 ? significant(value, 2) : seconds(value);
});
