// The query box: a transparent text area over a coloured copy of its text.

/** @import {Schema} from '../schema/dtd.js' */

import {html} from '../widgets/dom.js';
import {Suggestions} from '../widgets/suggestions.js';
import {complete} from './completion.js';
import {faultSpan, tokenize} from './tokens.js';

const LONGEST_COLOURED = 5000;

/**
 * @param {string} query
 * @param {number} start
 * @param {number} end
 * @returns {(Node | string)[]} That part of the query.
 */
function coloured(query, start, end) {
  const parts = [];
  let done = start;
  for (const token of query.length > LONGEST_COLOURED ? [] : tokenize(query)) {
    const [from, to] = [Math.max(token.start, start), Math.min(token.end, end)];
    if (from >= to) continue;
    parts.push(query.slice(done, from), html('span', {class: token.kind}, query.slice(from, to)));
    done = to;
  }
  return [...parts, query.slice(done, end)];
}

export class Editor {
  /** @type {Schema | null} */
  schema = null;
  #onChange;
  #field = html('textarea', {
    id: 'query', rows: 1, 'aria-labelledby': 'query-title', 'aria-describedby': 'query-keys',
    placeholder: 'Type a query, or choose a type in the diagram', enterkeyhint: 'go',
    autocomplete: 'off', autocapitalize: 'off', autocorrect: 'off', spellcheck: 'false',
  });
  #copy = html('div', {class: 'copy', 'aria-hidden': 'true'});
  #suggestions = new Suggestions(this.#field, 'Completions', (asked) => this.#suggest(asked));
  element = html('div', {class: 'editor'},
    html('div', {class: 'layers'}, this.#copy, this.#field), this.#suggestions.element);

  /** @param {{onChange: () => void, onRun: () => void}} handlers */
  constructor({onChange, onRun}) {
    this.#onChange = onChange;
    this.#field.addEventListener('input', () => this.#changed());
    this.#field.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      this.#suggestions.close();
      onRun();
    });
  }

  get text() {
    return this.#field.value;
  }

  set text(text) {
    this.#field.value = text;
    this.#suggestions.close();
    this.#changed();
  }

  focus() {
    this.#field.focus();
  }

  /** @param {number | null} position Of a fault, in code points; null for none. */
  underline(position) {
    const {text} = this;
    this.#field.setAttribute('aria-invalid', String(position !== null));
    const {start, end} =
      position === null ? {start: text.length, end: text.length} : faultSpan(text, position);
    this.#copy.replaceChildren(
      ...coloured(text, 0, start),
      position === null ? '' : html('mark', {}, text.slice(start, end)),
      // Without the last line break, an empty last line would take no room.
      ...coloured(text, end, text.length), '\n');
    if (position !== null) this.#field.setSelectionRange(start, start);
  }

  #changed() {
    this.underline(null);
    this.#onChange();
  }

  /** @param {boolean} asked */
  #suggest(asked) {
    if (!this.schema) return [];
    const {start, end, choices} =
      complete(this.schema, this.text, this.#field.selectionStart, asked);
    return choices.map(({text, note}) =>
      ({label: text, note, accept: () => this.#replace(start, end, text)}));
  }

  /**
   * @param {number} start
   * @param {number} end
   * @param {string} text
   */
  #replace(start, end, text) {
    this.#field.setSelectionRange(start, end);
    // The old command is the only way to make a change that can be undone.
    if (!document.execCommand('insertText', false, text)) {
      this.#field.setRangeText(text, start, end, 'end');
      this.#changed();
    }
    if (!/(\(|::)$/.test(text)) this.#suggestions.close();
  }
}
