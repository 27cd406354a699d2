// The page's two screens, and what is kept between them. Nothing is stored anywhere else.

import {isSameCaller} from './api/caller.js';
import {Gateway} from './api/gateway.js';
import {signInScreen} from './sign_in.js';
import {themeButton} from './theme.js';
import {button, html} from './widgets/dom.js';
import {Workspace} from './workspace.js';

const viewPicker = html('div', {class: 'view-picker'});
const signOutButton = button('Sign out', signOut, {class: 'quiet'});
const main = html('main');

/** @type {Workspace | null} */
let workspace = null;

/**
 * @param {{credential: string | null, draft: import('./workspace.js').Draft} | null} expired A
 *   credential that has stopped working, and what its caller left behind.
 */
function showSignIn(expired) {
  workspace?.close();
  workspace = null;
  viewPicker.replaceChildren();
  signOutButton.hidden = expired === null;
  const screen = signInScreen(expired !== null, async (credential) => {
    const gateway = new Gateway(new URL('..', location.href), credential);
    const views = await gateway.views();
    if (!screen.isConnected) return;
    const draft = expired && isSameCaller(expired.credential, credential) ? expired.draft : null;
    const opened = new Workspace(gateway, views, draft);
    gateway.onUnauthorized = () => {
      if (workspace === opened) showSignIn({credential, draft: opened.draft()});
    };
    // The handler above shares this scope, and would keep the earlier caller's work in memory.
    expired = null;
    workspace = opened;
    signOutButton.hidden = false;
    viewPicker.replaceChildren(opened.picker);
    main.replaceChildren(opened.element);
    opened.focus();
  });
  main.replaceChildren(screen);
  screen.querySelector('input')?.focus();
}

function signOut() {
  showSignIn(null);
}

document.body.replaceChildren(
  html('header', {class: 'masthead'},
    html('h1', {}, html('img', {src: 'icon.svg', alt: '', width: 26, height: 26}),
      html('span', {}, 'viewgate ', html('span', {class: 'muted'}, 'console'))),
    viewPicker, themeButton(), signOutButton),
  main);
// Else the Back button could bring the page back, signed in.
addEventListener('pagehide', signOut);
signOut();
