import {html} from './dom.js';
import {numeral} from './words.js';

/** @typedef {{label: string, note: string, accept: () => void}} Suggestion */

const MOST_LISTED = 50;

/** Makes a text field a combobox. The focus stays in the field. */
export class Suggestions {
  #field;
  /** @type {Suggestion[]} */
  #listed = [];
  #active = -1;

  /**
   * @param {HTMLElement} field It must have an id. Its own key handlers see only the keys left.
   * @param {string} label
   * @param {(asked: boolean) => Suggestion[]} suggest `asked` is by a key, rather than by typing.
   */
  constructor(field, label, suggest) {
    this.#field = field;
    this.element = html('ul', {
      id: `${field.id}-suggestions`, class: 'suggestions', role: 'listbox', 'aria-label': label,
    });
    field.setAttribute('role', 'combobox');
    field.setAttribute('aria-autocomplete', 'list');
    field.setAttribute('aria-controls', this.element.id);
    field.addEventListener('input', () => this.show(suggest(false)));
    field.addEventListener('blur', () => this.close());
    field.addEventListener('click', () => this.close());
    field.addEventListener('keydown', (event) => {
      if (event.isComposing || !this.#takeKey(event, () => suggest(true))) return;
      event.preventDefault();
      event.stopImmediatePropagation();
    });
    this.element.addEventListener('mousedown', (event) => event.preventDefault());
    this.close();
  }

  /** @param {Suggestion[]} suggestions */
  show(suggestions) {
    this.#listed = suggestions.slice(0, MOST_LISTED);
    this.element.replaceChildren(...this.#listed.map(({label, note}, at) => {
      const option = html('li', {id: `${this.element.id}-${at}`, role: 'option'},
        html('span', {class: 'label'}, label), ' ', html('span', {class: 'note'}, note));
      option.addEventListener('click', () => this.#accept(at));
      return option;
    }));
    if (suggestions.length > MOST_LISTED) {
      this.element.append(html('li', {role: 'option', 'aria-disabled': 'true', class: 'note'},
        `${numeral(suggestions.length - MOST_LISTED)} more: keep typing`));
    }
    this.element.hidden = suggestions.length === 0;
    this.element.scrollTop = 0;
    this.#field.setAttribute('aria-expanded', String(suggestions.length > 0));
    this.#activate(-1);
  }

  close() {
    this.show([]);
  }

  /** @param {number} at -1 for none. */
  #activate(at) {
    this.#active = at;
    const options = [...this.element.children];
    options.forEach((option, place) => option.setAttribute('aria-selected', String(place === at)));
    if (at < 0) return this.#field.removeAttribute('aria-activedescendant');
    this.#field.setAttribute('aria-activedescendant', options[at].id);
    options[at].scrollIntoView({block: 'nearest'});
  }

  /** @param {number} at */
  #accept(at) {
    const chosen = this.#listed[at];
    this.close();
    chosen.accept();
  }

  /**
   * @param {KeyboardEvent} event
   * @param {() => Suggestion[]} suggest
   * @returns {boolean} Whether the key was for the list.
   */
  #takeKey({key, ctrlKey, altKey, metaKey, shiftKey}, suggest) {
    if ((key === ' ' && ctrlKey) || (key === 'ArrowDown' && altKey)) {
      this.show(suggest());
      return true;
    }
    const count = this.#listed.length;
    if (count === 0 || ctrlKey || metaKey || shiftKey) return false;
    if (key === 'ArrowDown') {
      this.#activate((this.#active + 1) % count);
    } else if (key === 'ArrowUp') {
      this.#activate((this.#active <= 0 ? count : this.#active) - 1);
    } else if (key === 'Tab' || (key === 'Enter' && this.#active >= 0)) {
      this.#accept(Math.max(this.#active, 0));
    } else if (key === 'Escape') {
      this.close();
    } else {
      if (['ArrowLeft', 'ArrowRight', 'Home', 'End'].includes(key)) this.close();
      return false;
    }
    return true;
  }
}
