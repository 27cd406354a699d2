// What stands in the place of a result: nothing yet, a wait, a warning or an error.

/** @import {Problem} from '../api/problem.js' */
/** @import {Child} from './dom.js' */

import {html} from './dom.js';
import {capitalized, counted} from './words.js';

/** By code, and failing that by status. */
const TITLES = new Map(/** @type {[string | number, string][]} */ ([
  ['syntax_error', 'Syntax error'],
  ['type_error', 'Type error'],
  ['unknown_function', 'Unknown function'],
  ['unknown_prefix', 'Unknown prefix'],
  ['unknown_variable', 'Unknown variable'],
  ['time_limit', 'The query took too long'],
  ['memory_limit', 'The query needs too much memory'],
  ['answer_too_large', 'The answer is too large'],
  ['too_large_to_show', 'Too large to show here'],
  ['overloaded', 'The gateway is busy'],
  ['network', 'The gateway cannot be reached'],
  [400, 'The request was refused'],
  [403, 'Your credential does not open this view'],
  [404, 'This view is no longer available'],
  [413, 'The request is too large'],
  [422, 'This answer cannot be given'],
  [429, 'Too many requests'],
  [503, 'The gateway is unavailable'],
]));

/**
 * @param {'error' | 'warning'} tone
 * @param {string} title
 * @param {...Child} parts
 */
export function notice(tone, title, ...parts) {
  return html('div', {class: `notice ${tone}`, role: 'alert'}, html('strong', {}, title),
    ...parts.map((part) => (typeof part === 'string' ? part !== '' && html('p', {}, part) : part)));
}

/**
 * @param {Problem} problem
 * @param {Child} [action]
 */
export function problemNotice(problem, action = false) {
  const {code, status, position, retryAfter, requestId} = problem;
  const title = TITLES.get(code) ?? TITLES.get(status) ?? 'Something went wrong';
  // A 404's hint is about routes, which the console's user does not choose.
  const hint = status === 404 ? '' : capitalized(problem.hint);
  return notice(problem.isPassing || code === 'too_large_to_show' ? 'warning' : 'error',
    position === undefined ? title : `${title}, at character ${position + 1}`,
    capitalized(problem.message), hint,
    retryAfter > 0 && `Try again in ${counted(retryAfter, 'second')}.`,
    action,
    requestId !== '' &&
      html('p', {class: 'reference'}, `${status} ${code} · request ${requestId}`));
}

/**
 * @param {string} title
 * @param {string} text
 * @param {Child} [action]
 */
export function placeholder(title, text, action = false) {
  return html('div', {class: 'placeholder'},
    html('strong', {}, title), html('p', {}, text), action);
}

/**
 * @param {string} text
 * @param {Child} [action]
 */
export function loading(text, action = false) {
  return html('div', {class: 'placeholder loading'}, html('span', {class: 'spinner'}),
    html('p', {role: 'status'}, text), action);
}
