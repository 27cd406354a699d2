// Makes elements. A string is always a text node or an attribute's value, never markup.

/**
 * @typedef {Record<string, string | number | boolean>} Attributes A false one is left out.
 * @typedef {Node | string | false} Child So is a false child.
 */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) element.setAttribute(name, value === true ? '' : String(value));
  }
  for (const child of children) if (child !== false) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {...Child} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {...Child} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/**
 * @param {Child | Child[]} label
 * @param {() => void} onPress
 * @param {Attributes} [attributes]
 */
export function button(label, onPress, attributes = {}) {
  const element = html('button', {type: 'button', ...attributes}, ...[label].flat());
  element.addEventListener('click', () => onPress());
  return element;
}

/**
 * @param {string} label
 * @param {readonly string[]} options
 * @param {() => void} onChange
 */
export function select(label, options, onChange) {
  const element = html('select', {'aria-label': label, title: label},
    ...options.map((option) => html('option', {}, option)));
  element.addEventListener('change', () => onChange());
  return element;
}
