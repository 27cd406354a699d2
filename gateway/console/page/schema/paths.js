/** @import {Schema} from './dtd.js' */

/**
 * The fewest child steps, and at least one, that lead from one type to another.
 * @param {Schema} schema
 * @param {string} from
 * @param {string} to
 * @returns {string[] | null}
 */
export function stepsBetween(schema, from, to) {
  const cameFrom = new Map([[from, from]]);
  for (const parent of cameFrom.keys()) {
    for (const {name} of schema.type(parent).children) {
      if (name === to) {
        const steps = [to];
        for (let at = parent; at !== from; at = cameFrom.get(at) ?? from) steps.push(at);
        return steps.reverse();
      }
      if (!cameFrom.has(name)) cameFrom.set(name, parent);
    }
  }
  return null;
}

/**
 * A query starts at the root element.
 * @param {string[]} steps
 */
export const pathOf = (steps) => steps.join('/') || '.';
