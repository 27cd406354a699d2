/** @import {Branch, Row} from './outline.js' */

import {rowsOf} from './outline.js';

/**
 * The keys, clicks, focus and ARIA of a tree, however its rows are drawn.
 * @template T
 */
export class TreeControl {
  #tree;
  #draw;
  #onActivate;
  /** @type {Branch<T>[]} */
  #roots = [];
  /** @type {Row<T>[]} */
  #rows = [];
  /** @type {(HTMLElement | SVGElement)[]} */
  #items = [];
  #current = 0;

  /**
   * @param {HTMLElement | SVGElement} tree
   * @param {(rows: Row<T>[]) => (HTMLElement | SVGElement)[]} draw Gives each row's element. A
   *   click on a part with the class `fold` folds or unfolds the row.
   * @param {(branch: Branch<T>, target: Element) => void} [onActivate] By default, that too.
   */
  constructor(tree, draw, onActivate) {
    this.#tree = tree;
    this.#draw = draw;
    this.#onActivate = onActivate ?? ((/** @type {Branch<T>} */ branch) => this.#toggle(branch));
    tree.setAttribute('role', 'tree');
    tree.addEventListener('click', (event) => this.#onClick(event));
    tree.addEventListener('keydown', (event) => this.#onKey(/** @type {KeyboardEvent} */ (event)));
  }

  /**
   * @param {Branch<T>[]} roots
   * @param {Branch<T>} [current] Where Tab enters the tree.
   */
  show(roots, current = roots[0]) {
    this.#roots = roots;
    this.#rows = rowsOf(roots);
    this.#items = this.#draw(this.#rows);
    this.#current = Math.max(0, this.#rows.findIndex((row) => row.branch === current));
    this.#rows.forEach(({branch, level, more}, at) => {
      const item = this.#items[at];
      item.tabIndex = at === this.#current ? 0 : -1;
      item.setAttribute('role', 'treeitem');
      item.setAttribute('aria-level', String(level));
      if (more > 0) return;
      item.setAttribute('aria-posinset', String(branch.index + 1));
      item.setAttribute('aria-setsize', String((branch.parent?.childValues ?? roots).length));
      if (branch.childValues.length > 0) item.setAttribute('aria-expanded', String(branch.open));
    });
    this.#tree.replaceChildren();
    for (const item of this.#items) this.#tree.append(item);
  }

  /** @param {number} [at] A row. */
  focus(at = this.#current) {
    if (at < 0 || at >= this.#items.length) return;
    this.#items[this.#current].tabIndex = -1;
    this.#current = at;
    this.#items[at].tabIndex = 0;
    this.#items[at].focus({preventScroll: true});
    this.#items[at].scrollIntoView({block: 'nearest', inline: 'nearest'});
  }

  /** @param {Branch<T>} branch */
  #toggle(branch) {
    if (branch.childValues.length === 0) return;
    branch.open = !branch.open;
    this.show(this.#roots, branch);
    if (branch.open) {
      this.#items[this.#current + 1].scrollIntoView({block: 'nearest', inline: 'nearest'});
    }
    this.focus();
  }

  /** @param {Element} target */
  #activate(target) {
    const {branch, more} = this.#rows[this.#current];
    if (more === 0) return this.#onActivate(branch, target);
    const before = new Set(branch.children());
    branch.showMore();
    this.show(this.#roots, branch.children().find((child) => !before.has(child)) ?? branch);
    this.focus();
  }

  /** @param {Event} event */
  #onClick({target}) {
    if (!(target instanceof Element)) return;
    const at = this.#items.findIndex((item) => item.contains(target));
    const selection = getSelection();
    const isSelecting = selection?.type === 'Range' && this.#tree.contains(selection.anchorNode);
    if (at < 0 || isSelecting) return;
    this.focus(at);
    if (target.closest('.fold')) this.#toggle(this.#rows[at].branch);
    else this.#activate(target);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const at = this.#current;
    const {branch, level, more} = this.#rows[at];
    const isOpen = more === 0 && branch.open;
    switch (event.key) {
      case 'ArrowDown': this.focus(at + 1); break;
      case 'ArrowUp': this.focus(at - 1); break;
      case 'Home': this.focus(0); break;
      case 'End': this.focus(this.#rows.length - 1); break;
      case 'Enter': case ' ': this.#activate(this.#items[at]); break;
      case 'ArrowRight':
        if (isOpen) this.focus(at + 1);
        else if (more === 0) this.#toggle(branch);
        break;
      case 'ArrowLeft':
        if (isOpen) this.#toggle(branch);
        else this.focus(this.#rows.slice(0, at).findLastIndex((row) => row.level < level));
        break;
      default: return;
    }
    event.preventDefault();
  }
}
