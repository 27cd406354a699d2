/** @import {View} from '../api/gateway.js' */
/** @import {Schema} from './dtd.js' */

import {button, html} from '../widgets/dom.js';
import {icon} from '../widgets/icons.js';
import {Suggestions} from '../widgets/suggestions.js';
import {Tabs} from '../widgets/tabs.js';
import {counted} from '../widgets/words.js';
import {Diagram} from './diagram.js';
import {pathOf} from './paths.js';
import {searchTypes} from './search.js';
import {typeCard} from './type_card.js';

/**
 * @param {Schema} schema
 * @param {Diagram} diagram
 */
function finder(schema, diagram) {
  const input = html('input', {
    id: 'find', type: 'text', placeholder: 'Find a type', 'aria-label': 'Find a type',
    autocomplete: 'off', autocapitalize: 'off', spellcheck: 'false',
  });
  const missing = html('span', {class: 'muted small missing', role: 'status'});
  const matches = () => searchTypes(schema, input.value).map(({type, attribute}) => ({
    label: type.name,
    note: attribute ? `has @${attribute}` : type.content,
    accept: () => {
      input.value = '';
      diagram.find(type);
    },
  }));
  const suggestions = new Suggestions(input, 'Types', (asked) => {
    const found = matches();
    missing.textContent = found.length === 0 ? 'No match' : '';
    return asked || input.value !== '' ? found : [];
  });
  input.addEventListener('keydown', ({key}) => {
    if (key === 'Enter' && input.value !== '') matches()[0]?.accept();
    if (key === 'ArrowDown') suggestions.show(matches());
  });
  return html('div', {class: 'finder'}, input, missing, suggestions.element);
}

/**
 * A view's DTD, as a diagram or as text.
 * @param {View} view
 * @param {Schema} schema
 * @param {(query: string) => void} write
 */
export function explorer(view, schema, write) {
  const details = html('div', {class: 'type-card'}, html('p', {class: 'muted'},
    'Choose a type to write the path to it. A number says how often it occurs in its parent, ' +
    'and a dashed arrow leads back to a type that occurs inside itself.'));
  /** @type {Diagram} */
  const diagram = new Diagram(schema, (type, steps, attribute) => {
    write(pathOf(attribute ? [...steps, attribute] : steps));
    details.replaceChildren(
      typeCard(schema, type, steps, {write, find: (other) => diagram.find(other)}));
  });
  /**
   * @param {Parameters<typeof icon>[0]} picture
   * @param {string} label
   * @param {() => void} onPress
   */
  const tool = (picture, label, onPress) =>
    button(icon(picture), onPress, {class: 'square', 'aria-label': label, title: label});
  const drawing = html('div', {class: 'column'},
    html('div', {class: 'bar'}, finder(schema, diagram),
      tool('fold', 'Fold all', () => diagram.foldAll()),
      tool('minus', 'Zoom out', () => diagram.zoom(-1)),
      tool('plus', 'Zoom in', () => diagram.zoom(1))),
    diagram.element, details);
  const namespaces = Object.entries(view.namespaces).map(([prefix, uri]) =>
    html('li', {}, html('code', {}, prefix === '' ? 'xmlns' : `xmlns:${prefix}`, `="${uri}"`)));
  const source = html('div', {class: 'source', tabindex: 0},
    namespaces.length > 0 &&
      html('ul', {class: 'namespaces', 'aria-label': 'Namespaces'}, ...namespaces),
    html('pre', {class: 'raw'}, schema.dtd));
  const panel = html('div', {id: 'schema-panel', class: 'column'}, drawing);
  const tabs = new Tabs('Show the view as', ['Diagram', 'DTD'], panel,
    () => panel.replaceChildren(tabs.selected === 'DTD' ? source : drawing));
  return html('div', {class: 'column'},
    html('div', {class: 'card-head'}, html('h2', {}, 'What you can see'),
      html('span', {class: 'muted grow'}, counted(schema.types.size, 'type')), tabs.element),
    panel);
}
