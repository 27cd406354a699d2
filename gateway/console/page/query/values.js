/** @import {Value} from '../api/gateway.js' */

/** @typedef {{type: string, text: string}} Typed A variable as the caller entered it. */

export const VALUE_TYPES = ['string', 'number', 'boolean', 'list'];

/**
 * @param {Typed} typed
 * @returns {{value: Value} | {fault: string}}
 */
export function valueOf({type, text}) {
  const word = text.trim();
  if (type === 'list') return {value: text.split('\n').filter((line) => line !== '')};
  if (type === 'boolean') {
    return word === 'true' || word === 'false'
      ? {value: word === 'true'} : {fault: 'must be true or false'};
  }
  if (type === 'number') {
    return /^[-+.\de]+$/i.test(word) && Number.isFinite(Number(word))
      ? {value: Number(word)} : {fault: 'must be a number, such as 2.5'};
  }
  return {value: text};
}
