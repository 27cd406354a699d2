/** @import {ElementType, Schema} from './dtd.js' */

/**
 * The types whose name has the text, the closest first, and then those with such an attribute.
 * @param {Schema} schema
 * @param {string} text
 * @returns {{type: ElementType, attribute?: string}[]}
 */
export function searchTypes(schema, text) {
  const wanted = text.trim().toLowerCase();
  /** @param {string} name */
  const place = (name) => name.toLowerCase().indexOf(wanted);
  const types = [...schema.types.values()];
  const byName = types.filter(({name}) => place(name) >= 0)
    .sort((a, b) => place(a.name) - place(b.name) || a.name.length - b.name.length);
  const byAttribute = types.filter(({name}) => place(name) < 0).flatMap((type) => {
    const attribute = type.attributes.find(({name}) => place(`@${name}`) >= 0)?.name;
    return attribute ? [{type, attribute}] : [];
  });
  return [...byName.map((type) => ({type})), ...byAttribute];
}
