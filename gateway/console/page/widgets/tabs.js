import {button, html} from './dom.js';

/**
 * A row of tabs for one panel, whose content is the owner's to change.
 * @template {string} Name
 */
export class Tabs {
  #names;
  #panel;
  #buttons;

  /**
   * @param {string} label
   * @param {Name[]} names
   * @param {HTMLElement} panel It must have an id.
   * @param {() => void} onChange
   */
  constructor(label, names, panel, onChange) {
    this.#names = names;
    this.#panel = panel;
    this.selected = names[0];
    this.#buttons = names.map((name) => button(name, () => {
      this.#select(name);
      onChange();
    }, {role: 'tab', 'aria-controls': panel.id}));
    this.element = html('div', {class: 'tabs', role: 'tablist', 'aria-label': label},
      ...this.#buttons);
    this.element.addEventListener('keydown', (event) => this.#onKey(event));
    panel.setAttribute('role', 'tabpanel');
    this.#select(names[0]);
  }

  /** @param {Name} name */
  #select(name) {
    this.selected = name;
    this.#panel.setAttribute('aria-label', name);
    this.#buttons.forEach((tab, at) => {
      tab.setAttribute('aria-selected', String(this.#names[at] === name));
      tab.tabIndex = this.#names[at] === name ? 0 : -1;
    });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const at = this.#names.indexOf(this.selected);
    const to = {ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1}[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const tab = this.#buttons.at(to % this.#buttons.length);
    tab?.focus();
    tab?.click();
  }
}
