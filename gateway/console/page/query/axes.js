// Where an axis can lead, by the DTD alone.

/** @import {Schema} from '../schema/dtd.js' */

/**
 * An element type's name; DOCUMENT; or "@" and a type's name, for its attributes and text.
 * @typedef {string} Place
 */

export const DOCUMENT = '/';

export const AXES = [
  'ancestor', 'ancestor-or-self', 'attribute', 'child', 'descendant', 'descendant-or-self',
  'following', 'following-sibling', 'parent', 'preceding', 'preceding-sibling', 'self',
];

/**
 * @param {Iterable<Place>} places
 * @param {(place: Place) => Place[]} step
 */
const once = (places, step) => new Set([...places].flatMap(step));

/**
 * @param {Iterable<Place>} places
 * @param {(place: Place) => Place[]} step Taken any number of times, or none.
 */
function repeatedly(places, step) {
  const reached = new Set(places);
  for (const place of reached) for (const next of step(place)) reached.add(next);
  return reached;
}

/**
 * @param {Schema} schema
 * @param {Set<Place>} places
 * @param {string} axis
 * @returns {Set<Place>}
 */
export function along(schema, places, axis) {
  /** @param {Place} place */
  const down = (place) => (place === DOCUMENT
    ? [schema.root.name] : schema.types.get(place)?.children.map(({name}) => name) ?? []);
  /** @param {Place} place */
  const up = (place) => (place.startsWith('@') ? [place.slice(1)] : [
    ...schema.types.get(place)?.parents ?? [], ...place === schema.root.name ? [DOCUMENT] : []]);
  switch (axis) {
    case 'self': return places;
    case 'child': return once(places, down);
    case 'descendant': return repeatedly(once(places, down), down);
    case 'descendant-or-self': return repeatedly(places, down);
    case 'parent': return once(places, up);
    case 'ancestor': return repeatedly(once(places, up), up);
    case 'ancestor-or-self': return repeatedly(places, up);
    case 'following-sibling': case 'preceding-sibling': return once(once(places, up), down);
    case 'following': case 'preceding': return repeatedly(down(schema.root.name), down);
    default: return new Set();
  }
}
