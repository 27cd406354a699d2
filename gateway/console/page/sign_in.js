import {Problem} from './api/problem.js';
import {button, html} from './widgets/dom.js';
import {notice, problemNotice} from './widgets/notice.js';

/**
 * @param {boolean} expired Whether a credential that worked has just been refused.
 * @param {(credential: string | null) => Promise<void>} signIn Null is the client certificate.
 */
export function signInScreen(expired, signIn) {
  const input = html('input', {
    id: 'credential', type: 'password', autocomplete: 'off', required: true,
    'aria-describedby': 'credential-note',
  });
  const submit = html('button', {class: 'primary'}, 'Sign in');
  const message = html('div', {}, expired && notice('warning', 'Your credential has expired',
    'Or it was revoked. Your query and history come back only if you sign in with the same key, ' +
    'or with a new token for the same user.'));
  let busy = false;

  /** @param {string | null} credential */
  async function attempt(credential) {
    if (busy) return;
    busy = true;
    submit.textContent = 'Signing in…';
    message.replaceChildren();
    try {
      await signIn(credential);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      message.replaceChildren(error.status === 401 ? refusal(credential) : problemNotice(error));
      input.select();
    } finally {
      busy = false;
      submit.textContent = 'Sign in';
    }
  }

  const form = html('form', {class: 'card sign-in'},
    html('h2', {}, 'Sign in'),
    html('p', {class: 'muted'}, 'See what your views hold, and try queries on them.'),
    message,
    html('label', {for: 'credential'}, 'API key or token'),
    input,
    submit,
    button('Use my client certificate', () => attempt(null)),
    html('p', {id: 'credential-note', class: 'muted small'},
      'Your credential stays in this tab’s memory, and is sent only to this gateway.'));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    const credential = input.value.trim().replace(/^bearer\s+/i, '');
    if (/^[ -~]+$/.test(credential)) return void attempt(credential);
    message.replaceChildren(notice('error', 'That is not a key or a token',
      'It is blank, or has a character that is not plain ASCII. Copy it again.'));
  });
  return form;
}

/** @param {string | null} credential */
function refusal(credential) {
  return credential === null
    ? notice('error', 'No certificate was accepted',
      'Your browser sent none, or the gateway does not know it.')
    : notice('error', 'The credential was not accepted',
      'It may be incomplete, expired or revoked.');
}
