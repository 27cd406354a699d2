// Draws a DTD unfolded from its root, so that each box has one path. A type that occurs inside
// itself is not unfolded again: an arrow leads back to it.

/** @import {Row, Shape} from '../widgets/outline.js' */
/** @import {ChildUse, ElementType, Schema} from './dtd.js' */
/** @import {Box} from './layout.js' */

import {html, svg} from '../widgets/dom.js';
import {Branch, unfold} from '../widgets/outline.js';
import {TreeControl} from '../widgets/tree_control.js';
import {drawBox, sizeOf} from './boxes.js';
import {cardinality} from './dtd.js';
import {HEAD, backArrow, edge, layOut} from './layout.js';
import {stepsBetween} from './paths.js';

/**
 * @typedef {{type: ElementType, use: ChildUse | null, recurs: boolean}} Occurrence
 * @typedef {(type: ElementType, steps: string[], attribute: string | null) => void} OnPick
 */

const CHILDREN_AT_ONCE = 12;
const BOXES_AT_FIRST = 30;
const SCALES = [0.4, 0.55, 0.7, 0.85, 1, 1.2, 1.5];

export class Diagram {
  #schema;
  #onPick;
  #root;
  #control;
  /** @type {Branch<Occurrence> | null} */
  #picked = null;
  /** @type {Map<Branch<Occurrence>, Element>} */
  #drawn = new Map();
  #zoom = SCALES.indexOf(1);
  #edges = svg('g', {class: 'edges', 'aria-hidden': 'true'});
  #picture = svg('svg', {role: 'none'}, this.#edges);
  element = html('div', {class: 'diagram'}, this.#picture);

  /**
   * @param {Schema} schema
   * @param {OnPick} onPick
   */
  constructor(schema, onPick) {
    this.#schema = schema;
    this.#onPick = onPick;
    const tree = this.#picture.appendChild(svg('g', {'aria-label': 'Element types'}));
    /** @type {TreeControl<Occurrence>} */
    const control = new TreeControl(tree, (rows) => this.#draw(rows),
      (branch, target) => this.#pick(branch, target.getAttribute('data-step')));
    this.#control = control;
    this.#root = this.#newRoot();
    unfold([this.#root], BOXES_AT_FIRST);
    control.show([this.#root]);
  }

  /** @param {1 | -1} direction */
  zoom(direction) {
    this.#zoom = Math.min(Math.max(this.#zoom + direction, 0), SCALES.length - 1);
    this.#resize();
    this.#centre();
  }

  foldAll() {
    this.#root = this.#newRoot();
    unfold([this.#root], this.#root.children().length);
    this.#control.show([this.#root]);
    this.#centre();
  }

  /**
   * Picks a type. Unless it is drawn already, shows only the shortest way to it, and its children.
   * @param {ElementType} type
   */
  find(type) {
    let branch = [...this.#drawn.keys()].find(({value}) => value.type === type && !value.recurs);
    if (!branch) {
      branch = this.#root = this.#newRoot();
      for (const step of stepsBetween(this.#schema, this.#schema.root.name, type.name) ?? []) {
        branch = branch.reveal(branch.childValues.findIndex((child) => child.type.name === step));
      }
    }
    branch.open = branch.childValues.length > 0;
    this.#control.show([this.#root], branch);
    this.#centre();
    this.#pick(branch, null);
    this.#drawn.get(branch)?.scrollIntoView({block: 'center', inline: 'center'});
    this.#control.focus();
  }

  #newRoot() {
    /** @type {Shape<Occurrence>} */
    const shape = {
      batch: CHILDREN_AT_ONCE,
      childrenOf: (branch) => {
        if (branch.value.recurs) return [];
        const above = new Set(branch.lineage().map(({value}) => value.type.name));
        return branch.value.type.children.map(
          (use) => ({type: this.#schema.type(use.name), use, recurs: above.has(use.name)}));
      },
    };
    return new Branch({type: this.#schema.root, use: null, recurs: false}, shape);
  }

  /**
   * @param {Branch<Occurrence>} branch
   * @param {string | null} attribute
   */
  #pick(branch, attribute) {
    this.#picked = branch;
    this.#markPicked();
    const steps = branch.lineage().slice(1).map(({value}) => value.type.name);
    this.#onPick(branch.value.type, steps, attribute);
  }

  #markPicked() {
    for (const [branch, item] of this.#drawn) {
      item.setAttribute('aria-selected', String(branch === this.#picked));
    }
  }

  /** @param {Row<Occurrence>[]} rows */
  #draw(rows) {
    const {boxes, width, height} = layOut(rows.map(sizeOf));
    // A box that is folded or unfolded stays under the pointer.
    this.#picture.style.margin = getComputedStyle(this.#picture).margin;
    this.#picture.setAttribute('viewBox', `0 0 ${width} ${height}`);
    this.#resize();
    /** @type {Map<ElementType, Box>} The last box of each type: for a recurrence, its ancestor. */
    const latest = new Map();
    this.#edges.replaceChildren();
    this.#drawn.clear();
    const items = rows.map((row, at) => {
      const box = boxes[at];
      const item = drawBox(row, box);
      if (box.parent) this.#edges.append(svg('path', {d: edge(box.parent, box)}));
      if (row.more > 0) return item;
      this.#drawn.set(row.branch, item);
      const {type, use, recurs} = row.branch.value;
      if (use) {
        this.#edges.append(svg('text', {x: box.x - 5, y: box.y + HEAD / 2 - 5}, cardinality(use)));
      }
      if (recurs) {
        const {line, head} = backArrow(box, latest.get(type) ?? box);
        this.#edges.append(svg('path', {class: 'back', d: line}),
          svg('path', {class: 'back-head', d: head}));
      } else {
        latest.set(type, box);
      }
      return item;
    });
    this.#markPicked();
    return items;
  }

  #centre() {
    this.#picture.style.margin = '';
  }

  #resize() {
    const {width, height} = this.#picture.viewBox.baseVal;
    this.#picture.setAttribute('width', String(width * SCALES[this.#zoom]));
    this.#picture.setAttribute('height', String(height * SCALES[this.#zoom]));
  }
}
