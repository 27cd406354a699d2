// What one box of the diagram says, how large that makes it, and its drawing.

/** @import {Attributes} from '../widgets/dom.js' */
/** @import {Row} from '../widgets/outline.js' */
/** @import {Occurrence} from './diagram.js' */
/** @import {Box} from './layout.js' */

import {svg} from '../widgets/dom.js';
import {numeral, shortened} from '../widgets/words.js';
import {cardinality} from './dtd.js';
import {HEAD} from './layout.js';

const PADDING = 11;
const LINE = 18;
const MOST_ATTRIBUTES = 3;
const LONGEST_NAME = 30;
const LONGEST_TOOLTIP = 300;
const ruler = document.createElement('canvas').getContext('2d');

/**
 * @param {string} words
 * @param {number} pixels The font's size, as in schema.css.
 */
function widthOf(words, pixels) {
  if (!ruler) return words.length * pixels;
  ruler.font = `${pixels}px ${getComputedStyle(document.body).getPropertyValue('--mono')}`;
  return Math.ceil(ruler.measureText(words).width);
}

/** @param {Row<Occurrence>} row */
function wording({branch, more}) {
  if (more > 0) return {name: `${numeral(more)} more…`, tag: '', attributes: [], rest: ''};
  const {type, recurs} = branch.value;
  const name = shortened(type.name, LONGEST_NAME);
  if (recurs) return {name, tag: '↺', attributes: [], rest: ''};
  const all = type.attributes.map((attribute) => `@${attribute.name}`);
  const shown = all.length > MOST_ATTRIBUTES + 1 ? MOST_ATTRIBUTES : all.length;
  return {
    name,
    tag: type.content === 'elements' ? '' : type.content,
    attributes: all.slice(0, shown),
    rest: shown < all.length ? `and ${all.length - shown} more` : '',
  };
}

/** @param {Row<Occurrence>} row */
export function sizeOf(row) {
  const {name, tag, attributes, rest} = wording(row);
  const lines = [...attributes, rest].filter((line) => line !== '');
  const widest = Math.max(widthOf(name, 13) + (tag ? widthOf(tag, 11) + 10 : 0),
    ...lines.map((line) => widthOf(shortened(line, LONGEST_NAME), 12)));
  return {
    level: row.level,
    leadsBack: row.more === 0 && row.branch.value.recurs,
    width: widest + 2 * PADDING + 4,
    height: HEAD + (lines.length > 0 ? lines.length * LINE + 8 : 0),
  };
}

/**
 * What the box shows, and then what the edges show.
 * @param {Row<Occurrence>} row
 */
function spokenLabel(row) {
  const {name, tag, attributes, rest} = wording(row);
  const {use, recurs} = row.branch.value;
  if (row.more > 0) return name;
  return [
    name, recurs ? 'recursive' : tag, ...attributes.map((step) => shortened(step, LONGEST_NAME)),
    rest, use && cardinality(use).replace('..*', ' or more').replace('..', ' or '),
  ].filter(Boolean).join(', ');
}

/**
 * @param {Attributes} attributes
 * @param {string} words The space after them keeps them apart when the box is read as text.
 */
const text = (attributes, words) => words !== '' && svg('text', attributes, `${words} `);

/**
 * @param {Row<Occurrence>} row
 * @param {Box} box
 */
export function drawBox(row, {x, y, width, height}) {
  const {name, tag, attributes, rest} = wording(row);
  const {branch} = row;
  const isType = row.more === 0;
  /** @param {number} at */
  const line = (at) => ({x: PADDING, y: HEAD + 4 + (at + 0.5) * LINE});
  const {type, recurs} = branch.value;
  const attributeLines = attributes.map((step, at) =>
    text({class: 'attribute', 'data-step': step, ...line(at)}, shortened(step, LONGEST_NAME)));
  const foldHandle = isType && branch.childValues.length > 0 &&
    svg('g', {class: 'fold', transform: `translate(${width} ${HEAD / 2})`},
      svg('circle', {class: 'reach', cx: 5, r: 14}),
      svg('circle', {r: 7}),
      svg('path', {d: branch.open ? 'M-3.5 0h7' : 'M-3.5 0h7M0-3.5v7'}));
  const kind = isType ? (recurs ? 'recurs' : 'type') : 'more';
  return svg('g',
    {class: `box ${kind}`, transform: `translate(${x} ${y})`, 'aria-label': spokenLabel(row)},
    isType && svg('title', {}, shortened(`${type.name} ${type.model}`, LONGEST_TOOLTIP)),
    svg('rect', {width, height, rx: 7}),
    text({class: 'name', x: PADDING, y: HEAD / 2}, name),
    text({class: 'tag', x: width - PADDING - 2, y: HEAD / 2}, tag),
    attributes.length > 0 && svg('path', {class: 'rule', d: `M1 ${HEAD}H${width - 1}`}),
    ...attributeLines,
    text({class: 'rest', ...line(attributes.length)}, rest),
    foldHandle);
}
