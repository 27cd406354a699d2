// A row for each variable that the query uses, and for each prefix that the view does not bind.

/** @import {Question} from '../api/gateway.js' */
/** @import {Typed} from './values.js' */

import {html, select} from '../widgets/dom.js';
import {namesToBind} from './tokens.js';
import {VALUE_TYPES, valueOf} from './values.js';

/** @typedef {[string, Typed][]} Entered By "$variable" or "prefix:". */

/** @type {Record<string, string>} */
const PLACEHOLDERS = {boolean: 'true or false', list: 'One member on each line'};

export class Bindings {
  #onRun;
  /** @type {Map<string, Typed>} Kept even while the query does not use them. */
  #entered = new Map();
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();
  #fault = html('p', {class: 'fault', role: 'alert'});
  element = html('div', {class: 'bindings', role: 'group', 'aria-label': 'Variables'});

  /** @param {() => void} onRun */
  constructor(onRun) {
    this.#onRun = onRun;
  }

  /**
   * @param {string} query
   * @param {string[]} boundPrefixes
   */
  follow(query, boundPrefixes) {
    const {variables, prefixes} = namesToBind(query);
    const names = [
      ...variables.map((name) => `$${name}`),
      ...prefixes.filter((name) => name !== 'xml' && !boundPrefixes.includes(name))
        .map((name) => `${name}:`),
    ];
    this.#rows = new Map(names.map((name) => [name, this.#rows.get(name) ?? this.#row(name)]));
    this.#fault.textContent = '';
    this.element.replaceChildren(...this.#rows.values(), this.#fault);
    this.element.hidden = names.length === 0;
  }

  /** @returns {Entered} */
  entered() {
    return [...this.#rows.keys()].map((name) => [name, {...this.#typed(name)}]);
  }

  /** @param {Entered} entered It shows at the next `follow`. */
  restore(entered) {
    for (const [name, typed] of entered) this.#entered.set(name, {...typed});
    this.#rows.clear();
  }

  /** @returns {Pick<Question, 'variables' | 'namespaces'> | null} Null if a fault was shown. */
  read() {
    const [variables, namespaces] = [new Map(), new Map()];
    for (const [name, typed] of this.entered()) {
      const read = valueOf(typed);
      if ('fault' in read) {
        this.#fault.textContent = `${name} ${read.fault}.`;
        this.#rows.get(name)?.querySelector('textarea')?.focus();
        return null;
      }
      if (name.startsWith('$')) variables.set(name.slice(1), read.value);
      else if (typed.text.trim() !== '') namespaces.set(name.slice(0, -1), typed.text.trim());
    }
    this.#fault.textContent = '';
    return {variables: Object.fromEntries(variables), namespaces: Object.fromEntries(namespaces)};
  }

  /** @param {string} name */
  #typed(name) {
    return this.#entered.get(name) ?? {type: 'string', text: ''};
  }

  /** @param {string} name */
  #row(name) {
    const isVariable = name.startsWith('$');
    const field = html('textarea', {
      'aria-label': isVariable ? `Value of ${name}` : `Namespace of ${name}`,
      autocomplete: 'off', autocapitalize: 'off', spellcheck: 'false',
    });
    const fit = () => {
      field.rows = Math.min(field.value.split('\n').length, 6);
      field.placeholder = isVariable ? PLACEHOLDERS[type.value] ?? 'Value' : 'Namespace URI';
    };
    const keep = () => {
      this.#entered.set(name, {type: type.value, text: field.value});
      fit();
    };
    const type = select(`Type of ${name}`, VALUE_TYPES, keep);
    ({type: type.value, text: field.value} = this.#typed(name));
    fit();
    field.addEventListener('input', keep);
    field.addEventListener('keydown', (event) => {
      const breaksLine = event.shiftKey || (type.value === 'list' && !event.ctrlKey);
      if (event.key !== 'Enter' || event.isComposing || breaksLine) return;
      event.preventDefault();
      this.#onRun();
    });
    return html('div', {class: 'binding'}, html('code', {}, name), field, isVariable && type);
  }
}
