// A tree that folds, and is worked out only as far as it is shown. So it may be huge.

/**
 * @template T
 * @typedef {object} Shape
 * @property {(branch: Branch<T>) => readonly T[]} childrenOf
 * @property {number} batch How many children show at first. Each "more" doubles them.
 */

/**
 * @template T
 * @typedef {object} Row
 * @property {Branch<T>} branch
 * @property {number} level From 1.
 * @property {number} more If not 0, the row stands for that many hidden children of `branch`.
 */

const FEW = 2;

/** @template T */
export class Branch {
  #shape;
  #shown;
  /** @type {readonly T[] | undefined} */
  #values;
  /** @type {Map<number, Branch<T>>} */
  #children = new Map();
  /** @type {Set<number>} Children that show although they are past `#shown`. */
  #pinned = new Set();
  open = false;

  /**
   * @param {T} value
   * @param {Shape<T>} shape
   * @param {number} [index] Its place among its siblings.
   * @param {Branch<T> | null} [parent]
   */
  constructor(value, shape, index = 0, parent = null) {
    this.#shape = shape;
    this.#shown = shape.batch;
    this.value = value;
    this.index = index;
    this.parent = parent;
    /** @type {number} */
    this.level = (parent?.level ?? 0) + 1;
  }

  get childValues() {
    return (this.#values ??= this.#shape.childrenOf(this));
  }

  /** The branches from the root down to this one. */
  lineage() {
    /** @type {Branch<T>[]} */
    const line = [this];
    for (let above = this.parent; above; above = above.parent) line.push(above);
    return line.reverse();
  }

  /** Those that show when it is open. */
  children() {
    const first = Math.min(this.#shown, this.childValues.length);
    const pinned = [...this.#pinned].filter((index) => index >= first).sort((a, b) => a - b);
    return [...Array(first).keys(), ...pinned].map((index) => this.#child(index));
  }

  showMore() {
    this.#shown = Math.max(2 * this.#shown, this.#shape.batch);
  }

  /**
   * Shows one child, and if the branch was folded and has more than a few, that one alone.
   * @param {number} index
   */
  reveal(index) {
    if (!this.open && this.childValues.length > FEW) this.#shown = 0;
    this.open = true;
    this.#pinned.add(index);
    return this.#child(index);
  }

  /** @param {number} index */
  #child(index) {
    const child = this.#children.get(index) ??
      new Branch(this.childValues[index], this.#shape, index, this);
    this.#children.set(index, child);
    return child;
  }
}

/**
 * Opens branches, the nearest to the roots first, while that adds no more than `budget` rows.
 * @template T
 * @param {Branch<T>[]} roots
 * @param {number} budget
 */
export function unfold(roots, budget) {
  const queue = [...roots];
  for (const branch of queue) {
    const children = branch.children();
    budget -= children.length;
    if (budget < 0) return;
    branch.open = children.length > 0;
    queue.push(...children);
  }
}

/**
 * @template T
 * @param {Branch<T>[]} roots
 * @returns {Row<T>[]} From top to bottom.
 */
export function rowsOf(roots) {
  /** @param {Branch<T>} branch */
  const rowOf = (branch) => ({branch, level: branch.level, more: 0});
  const rows = [];
  const pending = roots.map(rowOf).reverse();
  for (let row = pending.pop(); row; row = pending.pop()) {
    rows.push(row);
    const {branch} = row;
    if (row.more > 0 || !branch.open) continue;
    const children = branch.children();
    const more = branch.childValues.length - children.length;
    if (more > 0) pending.push({branch, level: branch.level + 1, more});
    for (const child of children.reverse()) pending.push(rowOf(child));
  }
  return rows;
}
