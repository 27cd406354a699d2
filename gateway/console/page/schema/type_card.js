/** @import {Child} from '../widgets/dom.js' */
/** @import {ElementType, Schema} from './dtd.js' */

import {button, html} from '../widgets/dom.js';
import {pathOf, stepsBetween} from './paths.js';

/**
 * All that the DTD says of a type, and the queries that lead to it.
 * @param {Schema} schema
 * @param {ElementType} type
 * @param {string[]} steps From the root.
 * @param {{write: (query: string) => void, find: (type: ElementType) => void}} actions
 */
export function typeCard(schema, type, steps, {write, find}) {
  /**
   * @param {string} query
   * @param {string} title
   * @param {string} [label]
   */
  const chip = (query, title, label = query) =>
    button(label, () => write(query), {class: 'chip', title});
  /**
   * @param {string} term
   * @param {Child[]} parts
   */
  const entry = (term, parts) =>
    parts.length > 0 && html('div', {}, html('dt', {}, term), html('dd', {}, ...parts));
  const cycle = stepsBetween(schema, type.name, type.name);
  return html('dl', {},
    entry('Type', [
      html('code', {class: 'model'}, html('strong', {}, type.name), ` ${type.model}`),
    ]),
    entry('Select', [
      chip(pathOf(steps), 'Those at this place'),
      chip(`//${type.name}`, 'Those at any place'),
      cycle !== null &&
        chip(pathOf([...steps, `(${pathOf(cycle)})*`]), 'Follow the recursion to any depth'),
    ]),
    entry('Attributes', type.attributes.map((attribute) => chip(
      pathOf([...steps, `@${attribute.name}`]),
      `${attribute.type}, ${attribute.required ? 'required' : 'optional'}`,
      `@${attribute.name}${attribute.required ? '' : '?'}`))),
    entry('Found in', type.parents.map(
      (name) => button(name, () => find(schema.type(name)), {class: 'chip'}))),
  );
}
