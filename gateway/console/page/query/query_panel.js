/** @import {Question, View} from '../api/gateway.js' */
/** @import {Schema} from '../schema/dtd.js' */
/** @import {Entry, History} from './history.js' */

import {button, html} from '../widgets/dom.js';
import {icon} from '../widgets/icons.js';
import {shortened} from '../widgets/words.js';
import {Bindings} from './bindings.js';
import {Editor} from './editor.js';

/** @param {string} name */
const key = (name) => html('kbd', {}, name);

export class QueryPanel {
  #history;
  #handlers;
  /** @type {View | null} */
  #view = null;
  /** The last text that the console put in the box, or that was run: losing it loses no work. */
  #safe = '';
  #bindings = new Bindings(() => this.#run());
  #editor = new Editor({onChange: () => this.#followQuery(), onRun: () => this.#run()});
  #past = html('div', {id: 'history', class: 'history', hidden: true});
  #pastButton = button([icon('history'), 'History'], () => this.#showHistory(this.#past.hidden),
    {class: 'quiet', 'aria-expanded': 'false', 'aria-controls': 'history'});
  element = html('section', {class: 'card query', 'aria-labelledby': 'query-title'},
    html('div', {class: 'card-head'},
      html('h2', {id: 'query-title', class: 'grow'}, 'Query'), this.#pastButton,
      // Above the box, where no completion covers it and no variable pushes it away.
      button([icon('run'), 'Run'], () => this.#run(), {class: 'primary'})),
    this.#past,
    html('div', {class: 'query-body'}, this.#editor.element, this.#bindings.element,
      html('p', {id: 'query-keys', class: 'keys muted small'}, key('Enter'), ' runs ',
        key('Tab'), ' completes ', key('Ctrl+Space'), ' suggests')));

  /**
   * @param {History} history
   * @param {{onAsk: (question: Question) => void, onRecall: (entry: Entry) => void}} handlers
   */
  constructor(history, handlers) {
    this.#history = history;
    this.#handlers = handlers;
  }

  /**
   * @param {View} view
   * @param {Schema | null} schema Null while it loads.
   */
  setView(view, schema) {
    this.#editor.schema = schema;
    if (view === this.#view) return;
    this.#view = view;
    this.#editor.underline(null);
    this.#followQuery();
  }

  focus() {
    this.#editor.focus();
  }

  /** @returns {Entry} */
  entry() {
    return {
      view: this.#view?.name ?? '', query: this.#editor.text, entered: this.#bindings.entered(),
    };
  }

  /** @param {string} query It replaces the text, which goes to the history if it was never run. */
  write(query) {
    this.#keepUnsaved();
    this.#editor.text = this.#safe = query;
  }

  /** @param {Entry} entry */
  restore({query, entered}) {
    this.#keepUnsaved();
    this.#bindings.restore(entered);
    this.#editor.text = query;
  }

  /**
   * @param {string} query As it was asked; the box may have changed since.
   * @param {number} position
   */
  showFault(query, position) {
    if (query === this.#editor.text) this.#editor.underline(position);
  }

  #followQuery() {
    this.#bindings.follow(this.#editor.text, Object.keys(this.#view?.namespaces ?? {}));
  }

  #keepUnsaved() {
    if (this.#editor.text !== this.#safe && this.#editor.text.trim() !== '') this.#remember();
  }

  #remember() {
    this.#history.add(this.entry());
    this.#safe = this.#editor.text;
    this.#showHistory(!this.#past.hidden);
  }

  #run() {
    const {view, query} = this.entry();
    if (query.trim() === '') return this.focus();
    const bound = this.#bindings.read();
    if (!bound) return;
    this.#remember();
    this.#editor.underline(null);
    this.#handlers.onAsk({view, query, ...bound});
  }

  /** @param {boolean} shown */
  #showHistory(shown) {
    this.#past.hidden = !shown;
    this.#pastButton.setAttribute('aria-expanded', String(shown));
    if (!shown) return this.#past.replaceChildren();
    const items = this.#history.entries.map((entry) => {
      const values = entry.entered.map(([name, {text}]) => `${name} = “${text}” · `).join('');
      return html('li', {}, button([
        html('code', {}, shortened(entry.query, 200)), ' ',
        html('span', {class: 'muted small'}, shortened(values, 60), entry.view),
      ], () => {
        this.#showHistory(false);
        this.#handlers.onRecall(entry);
      }));
    });
    this.#past.replaceChildren(items.length > 0
      ? html('ol', {'aria-label': 'History'}, ...items)
      : html('p', {class: 'muted'}, 'The queries that you run are listed here until you leave.'));
  }
}
