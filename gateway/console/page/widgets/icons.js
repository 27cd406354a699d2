import {svg} from './dom.js';

const STROKES = {
  contrast: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12M10 3v10M12 4v8',
  copy: 'M6 6h8v8H6zM10 3.5V2H2v8h1.5',
  download: 'M8 2v8M4.5 7 8 10.5 11.5 7M2.5 13.5h11',
  fold: 'M5 2.5l3 3 3-3M5 13.5l3-3 3 3M3 8h10',
  history: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M8 5v3.2l2 1.3',
  minus: 'M3.5 8h9',
  next: 'M6 3.5 10.5 8 6 12.5',
  plus: 'M3.5 8h9M8 3.5v9',
  previous: 'M10 3.5 5.5 8l4.5 4.5',
  run: 'M5 3v10l8-5z',
};

/** @param {keyof typeof STROKES} name */
export function icon(name) {
  return svg('svg', {class: 'icon', viewBox: '0 0 16 16', 'aria-hidden': 'true'},
    svg('path', {d: STROKES[name]}));
}
