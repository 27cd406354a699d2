/** @typedef {{view: string, query: string, entered: import('./bindings.js').Entered}} Entry */

const MOST_ENTRIES = 100;

/** The queries of this tab, the newest first. */
export class History {
  /** @type {Entry[]} */
  entries = [];

  /** @param {Entry} entry One that is here already moves to the front. */
  add(entry) {
    const written = JSON.stringify(entry);
    const others = this.entries.filter((other) => JSON.stringify(other) !== written);
    this.entries = [entry, ...others].slice(0, MOST_ENTRIES);
  }
}
