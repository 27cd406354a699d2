/** @import {Page} from '../api/gateway.js' */

import {button, html, select} from '../widgets/dom.js';
import {icon} from '../widgets/icons.js';
import {numeral} from '../widgets/words.js';

const SIZES = [25, 100, 500];

export class Pager {
  #onTurn;
  #count = 0;
  /** @type {Page} */
  page = {offset: 0, limit: SIZES[0]};
  #range = html('span', {class: 'muted grow'});
  #size = select('Nodes a page', SIZES.map((size) => `${size} a page`), () => this.#resize());
  #number = html('input', {type: 'number', min: 1, 'aria-label': 'Page'});
  #pages = html('span', {class: 'muted'});
  #previous = button(icon('previous'), () => this.#turnTo(this.#current - 1),
    {class: 'square', 'aria-label': 'Previous page'});
  #next = button(icon('next'), () => this.#turnTo(this.#current + 1),
    {class: 'square', 'aria-label': 'Next page'});
  element = html('nav', {class: 'bar pager', 'aria-label': 'Pages', hidden: true},
    this.#range, this.#size,
    html('div', {class: 'together'}, this.#previous, this.#number, this.#pages, this.#next));

  /** @param {() => void} onTurn */
  constructor(onTurn) {
    this.#onTurn = onTurn;
    this.#number.addEventListener('change', () => this.#turnTo(this.#number.valueAsNumber));
  }

  /** For a new query. */
  reset() {
    this.page = {...this.page, offset: 0};
    this.show(0);
  }

  /** @param {number} count The nodes in the whole answer. */
  show(count) {
    const {offset, limit} = this.page;
    this.#count = count;
    this.element.hidden = count <= SIZES[0] && offset === 0;
    this.#range.textContent = offset >= count ? ''
      : `${numeral(offset + 1)}–${numeral(Math.min(offset + limit, count))} of ${numeral(count)}`;
    this.#number.value = String(this.#current);
    this.#number.max = String(this.#last);
    this.#pages.textContent = `of ${numeral(this.#last)}`;
    // A button that is truly disabled would lose the focus.
    this.#previous.setAttribute('aria-disabled', String(this.#current === 1));
    this.#next.setAttribute('aria-disabled', String(this.#current >= this.#last));
  }

  /** For a page that was too large: there may be no count, but a smaller size must be at hand. */
  offerSizes() {
    if (this.page.limit > SIZES[0]) this.element.hidden = false;
  }

  get #current() {
    return this.page.offset / this.page.limit + 1;
  }

  get #last() {
    return Math.max(1, Math.ceil(this.#count / this.page.limit));
  }

  #resize() {
    const limit = SIZES[this.#size.selectedIndex];
    this.#go({offset: this.page.offset - this.page.offset % limit, limit});
  }

  /** @param {number} wanted From 1. */
  #turnTo(wanted) {
    const number = Math.min(Math.max(Math.floor(wanted) || 1, 1), this.#last);
    if (number === this.#current) this.show(this.#count);
    else this.#go({...this.page, offset: (number - 1) * this.page.limit});
  }

  /** @param {Page} page */
  #go(page) {
    this.page = page;
    this.show(this.#count);
    this.#onTurn();
  }
}
