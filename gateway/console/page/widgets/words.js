/** @param {number} number */
export const numeral = (number) => number.toLocaleString('en');

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${numeral(count)} ${noun}${count === 1 ? '' : 's'}`;

/**
 * At most `length` UTF-16 units of the text, with an ellipsis if there was more.
 * @param {string} text
 * @param {number} length
 */
export function shortened(text, length) {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/**
 * The gateway's messages begin in lower case.
 * @param {string} text
 */
export const capitalized = (text) => text.replace(/^[a-z]/, (letter) => letter.toUpperCase());
