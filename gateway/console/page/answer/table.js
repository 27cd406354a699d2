// Lays nodes out as a table, flat or not: a column for each path from a node down to a value.

/** @import {AnswerNode} from './nodes.js' */

import {shortened} from '../widgets/words.js';
import {textOf} from './nodes.js';

const DEEPEST_PATH = 3;
const MOST_COLUMNS = 40;
const LONGEST_VALUE = 300;
const NODE = '(node)';
const VALUE = '(value)';

/**
 * @param {AnswerNode} node
 * @param {string[]} steps How it was reached.
 * @param {(column: string, value: string) => void} add
 */
function collect(node, steps, add) {
  /** @param {string} gap */
  const addText = (gap) =>
    add(steps.join('/') || VALUE, shortened(textOf(node, LONGEST_VALUE, gap), LONGEST_VALUE));
  if (node.kind !== 'element') return addText('');
  const {attributes} = node;
  for (const attribute of attributes) collect(attribute, [...steps, `@${attribute.name}`], add);
  const elements = node.children.filter((child) => child.kind === 'element');
  if (node.children.some((child) => child.kind === 'text' && child.value.trim() !== '')) {
    addText('');
  } else if (elements.length === 0) {
    if (attributes.length === 0) addText('');
  } else if (steps.length === DEEPEST_PATH) {
    addText(' · ');
  } else {
    for (const child of elements) collect(child, [...steps, child.name], add);
  }
}

/** @param {AnswerNode} node */
function nameOf(node) {
  if (node.kind === 'text') return 'text()';
  return node.kind === 'attribute' ? `@${node.name}` : node.name;
}

/**
 * @param {AnswerNode[]} nodes
 * @returns {{columns: string[], rows: string[][][], columnsLeftOut: number}} A cell has any
 *   number of values.
 */
export function tableOf(nodes) {
  const names = [...new Set(nodes.map(nameOf))];
  const paths = new Set(names.length > 1 ? [NODE] : []);
  const records = nodes.map((node) => {
    const cells = new Map([[NODE, [nameOf(node)]]]);
    collect(node, [], (path, value) => {
      paths.add(path);
      const cell = cells.get(path) ?? [];
      cell.push(value);
      cells.set(path, cell);
    });
    return cells;
  });
  const shown = [...paths].slice(0, MOST_COLUMNS);
  return {
    columns: shown.map((path) => (path === VALUE && names.length === 1 ? names[0] : path)),
    rows: records.map((cells) => shown.map((path) => cells.get(path) ?? [])),
    columnsLeftOut: paths.size - shown.length,
  };
}
