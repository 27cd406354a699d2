/** @import {AnswerNode} from './nodes.js' */

import {html} from '../widgets/dom.js';
import {counted, numeral} from '../widgets/words.js';
import {tableOf} from './table.js';

const MOST_VALUES = 6;

/** @param {string[]} values */
function cell(values) {
  return html('td', {},
    ...values.slice(0, MOST_VALUES).map((value) =>
      html('div', {class: value === '' && 'muted'}, value === '' ? '(empty)' : value)),
    values.length > MOST_VALUES &&
      html('div', {class: 'muted'}, `and ${numeral(values.length - MOST_VALUES)} more`));
}

/**
 * @param {AnswerNode[]} nodes
 * @param {number} offset How many come before them.
 */
export function tableView(nodes, offset) {
  const {columns, rows, columnsLeftOut} = tableOf(nodes);
  return html('table', {},
    columnsLeftOut > 0 && html('caption', {},
      `Left out: ${counted(columnsLeftOut, 'column')}. The tree has everything.`),
    html('thead', {},
      html('tr', {}, ...['#', ...columns].map((name) => html('th', {scope: 'col'}, name)))),
    html('tbody', {}, ...rows.map((cells, at) =>
      html('tr', {}, html('th', {scope: 'row'}, numeral(offset + at + 1)), ...cells.map(cell)))));
}
