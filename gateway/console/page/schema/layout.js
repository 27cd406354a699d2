// Places the boxes of a tree from left to right. A first child is level with its parent, so a box
// stays where it is when it unfolds. Boxes that are level form a band. Nothing stands between two
// bands, nor between a box and the bands of its descendants: arrows back to an ancestor run there.

/**
 * @typedef {{level: number, width: number, height: number, leadsBack: boolean}} Size
 * @typedef {{x: number, y: number, width: number, height: number, parent: Box | null,
 *   band: {bottom: number}}} Box
 */

const MARGIN = 20;
const COLUMN_GAP = 66;
const BAND_GAP = 20;
const ARROW_ROOM = 22;
const BEND = 7;
const TRUNK = 20;

/** The height of a box's first line, whose middle the edges meet. */
export const HEAD = 32;

/** @param {Size[]} sizes Of a tree's rows, from top to bottom. */
export function layOut(sizes) {
  /** @type {Box[]} */
  const lineage = [];
  /** @type {Map<Box | null, number>} */
  const widestChild = new Map();
  let band = {bottom: MARGIN - BAND_GAP};
  let y = 0;
  const boxes = sizes.map(({level, width, height, leadsBack}, at) => {
    if (at === 0 || level <= sizes[at - 1].level) {
      y = band.bottom + BAND_GAP;
      band = {bottom: y};
    }
    band.bottom = Math.max(band.bottom, y + height) + (leadsBack ? ARROW_ROOM : 0);
    const parent = lineage[level - 2] ?? null;
    widestChild.set(parent, Math.max(width, widestChild.get(parent) ?? 0));
    return (lineage[level - 1] = {x: MARGIN, y, width, height, parent, band});
  });
  let right = 0;
  for (const box of boxes) {
    box.width = widestChild.get(box.parent) ?? box.width;
    if (box.parent) box.x = box.parent.x + box.parent.width + COLUMN_GAP;
    right = Math.max(right, box.x + box.width);
  }
  return {boxes, width: right + MARGIN, height: band.bottom + MARGIN};
}

/**
 * @param {Box} parent
 * @param {Box} child
 * @returns {string} SVG path data.
 */
export function edge(parent, child) {
  const x = parent.x + parent.width;
  const start = `M${x} ${parent.y + HEAD / 2}`;
  if (child.y === parent.y) return `${start}H${child.x}`;
  return `${start}h${TRUNK - BEND}q${BEND} 0 ${BEND} ${BEND}` +
    `V${child.y + HEAD / 2 - BEND}q0 ${BEND} ${BEND} ${BEND}H${child.x}`;
}

/**
 * @param {Box} box
 * @param {Box} ancestor
 * @returns {{line: string, head: string}} SVG path data.
 */
export function backArrow(box, ancestor) {
  const x = ancestor.x + ancestor.width / 2;
  const tip = ancestor.y + ancestor.height + 1;
  const lane = box.band.bottom + BAND_GAP * 0.3;
  return {
    line: `M${box.x + box.width / 2} ${box.y + box.height}V${lane - BEND}` +
      `q0 ${BEND} ${-BEND} ${BEND}H${x + BEND}q${-BEND} 0 ${-BEND} ${-BEND}V${tip}`,
    head: `M${x} ${tip}l4.5 8h-9z`,
  };
}
