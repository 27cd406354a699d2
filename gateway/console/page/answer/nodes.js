// Reads the XML that the gateway writes: elements, attributes and text, and nothing else. The
// browser's parser is not used, since the page's policy lets no string become a document.

/** @import {Item} from '../api/gateway.js' */

/**
 * @typedef {{kind: 'text', value: string}} TextNode
 * @typedef {{kind: 'attribute', name: string, value: string}} AttributeNode
 * @typedef {{kind: 'element', name: string, attributes: AttributeNode[],
 *   children: (ElementNode | TextNode)[]}} ElementNode
 * @typedef {ElementNode | AttributeNode | TextNode} AnswerNode
 */

/** @type {Record<string, string>} */
const ENTITIES = {amp: '&', apos: '\'', gt: '>', lt: '<', quot: '"'};

// It is written like an attribute, but is none: no query selects it.
const NAMESPACE_DECLARATION = /^xmlns(:|$)/;

/** @param {string} text */
function unescaped(text) {
  return text.replace(/&(?:#(\w+)|(\w+));/g,
    (_, code, name) => (code ? String.fromCodePoint(Number(`0${code}`)) : ENTITIES[name]));
}

/**
 * @param {string} name
 * @returns {ElementNode}
 */
const newElement = (name) => ({kind: 'element', name, attributes: [], children: []});

/** @param {string} xml One element. */
export function readElement(xml) {
  const open = [newElement('')];
  const token = /<([^ />]+)| ([^=]+)="([^"]*)"|(\/>|<\/[^>]+>)|>/y;
  const text = /[^<]+/y;
  for (let match = token.exec(xml); match; match = token.exec(xml)) {
    const [whole, name, attribute, value, close] = match;
    const parent = open[open.length - 1];
    if (name) {
      const element = newElement(name);
      parent.children.push(element);
      open.push(element);
    } else if (attribute && !NAMESPACE_DECLARATION.test(attribute)) {
      parent.attributes.push({kind: 'attribute', name: attribute, value: unescaped(value)});
    } else if (close) {
      open.pop();
      if (open.length === 1) return parent;
    }
    if (!whole.endsWith('>')) continue;
    text.lastIndex = token.lastIndex;
    const found = text.exec(xml);
    if (!found) continue;
    open[open.length - 1].children.push({kind: 'text', value: unescaped(found[0])});
    token.lastIndex = text.lastIndex;
  }
  throw new SyntaxError('the answer is not well-formed XML');
}

/**
 * @param {Item} item
 * @returns {AnswerNode}
 */
export const nodeOf = (item) => ('xml' in item ? readElement(item.xml) : item);

/**
 * The node's text, with `gap` between pieces, read only until it is longer than `length`.
 * @param {AnswerNode} node
 * @param {number} length
 * @param {string} gap
 */
export function textOf(node, length, gap) {
  let text = '';
  const pending = [[node].values()];
  while (pending.length > 0 && text.length <= length) {
    const {value: next} = pending[pending.length - 1].next();
    if (!next) pending.pop();
    else if (next.kind === 'element') pending.push(next.children.values());
    else if (gap === '' || next.value.trim() !== '') text += (text === '' ? '' : gap) + next.value;
  }
  return text;
}
