/** @import {Row, Shape} from '../widgets/outline.js' */
/** @import {AnswerNode, AttributeNode} from './nodes.js' */

import {html} from '../widgets/dom.js';
import {icon} from '../widgets/icons.js';
import {Branch, unfold} from '../widgets/outline.js';
import {TreeControl} from '../widgets/tree_control.js';
import {numeral, shortened} from '../widgets/words.js';
import {textOf} from './nodes.js';

const ROWS_AT_FIRST = 200;
const LONGEST_TEXT = 5000;
const LONGEST_PREVIEW = 80;

/** @type {Shape<AnswerNode>} */
const SHAPE = {
  batch: 50,
  // Text that stands alone goes on its element's line, and indentation is not shown.
  childrenOf: ({value: node}) =>
    (node.kind === 'element' && node.children.some(({kind}) => kind === 'element')
      ? node.children.filter((child) => child.kind === 'element' || child.value.trim() !== '')
      : []),
};

/** @param {AnswerNode} node */
const valueSpan = (node) =>
  html('span', {class: 'value'}, shortened(textOf(node, LONGEST_TEXT, ''), LONGEST_TEXT));

/** @param {AttributeNode} node */
function attributeSpan(node) {
  const quote = node.value.includes('"') && !node.value.includes('\'') ? '\'' : '"';
  return html('span', {class: 'attribute'}, `@${node.name}=${quote}`, valueSpan(node), quote);
}

/** @param {Branch<AnswerNode>} branch */
function content({value: node, childValues, open}) {
  if (node.kind === 'text') return [valueSpan(node)];
  if (node.kind === 'attribute') return [attributeSpan(node)];
  const preview = () => html('span', {class: 'muted'},
    shortened(textOf(node, LONGEST_PREVIEW, ' · '), LONGEST_PREVIEW) || '…');
  return [
    html('span', {class: 'element'}, node.name), ' ',
    ...node.attributes.slice(0, SHAPE.batch).flatMap((each) => [attributeSpan(each), ' ']),
    node.attributes.length > SHAPE.batch && '… ',
    childValues.length === 0 ? valueSpan(node) : !open && preview(),
  ];
}

/**
 * @param {Row<AnswerNode>} row
 * @param {number} offset
 */
function drawRow({branch, level, more}, offset) {
  const line = html('div', {class: 'line'},
    html('span', {class: 'arrow'}, more === 0 && branch.childValues.length > 0 && icon('next')),
    more > 0 ? html('span', {class: 'more'}, `${numeral(more)} more…`)
      : html('span', {}, ...content(branch)));
  line.style.setProperty('--depth', String(level - 1));
  return html('div', {class: 'node'},
    html('span', {class: 'ordinal'}, level === 1 && numeral(offset + branch.index + 1)), line);
}

/**
 * @param {AnswerNode[]} nodes
 * @param {number} offset How many come before them.
 */
export function treeView(nodes, offset) {
  const tree = html('div', {class: 'tree', 'aria-label': 'Nodes'});
  const roots = nodes.map((node, index) => new Branch(node, SHAPE, index));
  unfold(roots, ROWS_AT_FIRST);
  /** @type {TreeControl<AnswerNode>} */
  const control = new TreeControl(tree, (rows) => rows.map((row) => drawRow(row, offset)));
  control.show(roots);
  return tree;
}
