// Debian's Chromium, headless, and the console in it as its user works it.

/** @import {Browser, BrowserContextOptions, Page} from 'playwright-core' */
/** @import {Site} from './site.js' */

import {execFileSync} from 'node:child_process';
import {text} from 'node:stream/consumers';

import axe from 'axe-core';
import {chromium} from 'playwright-core';

const DESKTOP = {width: 1360, height: 800};

// The query box must wrap, so it is a text area, on which ARIA in HTML allows no role.
const ACCEPTED_VIOLATION = 'minor aria-allowed-role #query';

export function launch() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ??
      execFileSync('sh', ['-c', 'command -v chromium'], {encoding: 'utf8'}).trim(),
    args: ['--disable-gpu', '--disable-quic'],
  });
}

export class ConsolePage {
  /** @type {string[]} Uncaught errors, breaches of the policy, and requests to other hosts. */
  faults = [];

  /**
   * @param {Browser} browser
   * @param {Site} site
   * @param {BrowserContextOptions} [options]
   */
  static async open(browser, site, options = {}) {
    const context = await browser.newContext({
      ignoreHTTPSErrors: true, viewport: DESKTOP, reducedMotion: 'reduce',
      permissions: ['clipboard-read', 'clipboard-write'], ...options,
    });
    const opened = new ConsolePage(await context.newPage(), site);
    await opened.page.goto(`${site.url}/console`);
    return opened;
  }

  /**
   * @param {Page} page
   * @param {Site} site
   */
  constructor(page, site) {
    this.page = page;
    this.site = site;
    this.query = page.getByRole('combobox', {name: 'Query'});
    this.answer = page.getByRole('region', {name: 'Answer'});
    this.credential = page.getByLabel('API key or token');
    page.on('pageerror', (error) => this.faults.push(String(error)));
    page.on('console', (message) => {
      if (!message.text().startsWith('Failed to load resource')) this.faults.push(message.text());
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== site.url) this.faults.push(request.url());
    });
  }

  /** Goes back to the sign-in screen, on a light desktop. */
  async reset() {
    await this.page.unrouteAll();
    await this.page.setViewportSize(DESKTOP);
    await this.page.emulateMedia({colorScheme: 'light'});
    if (await this.button('Sign out').isVisible()) await this.button('Sign out').click();
    else await this.credential.clear();
    this.faults.length = 0;
  }

  /** @param {string} name */
  button(name) {
    return this.page.getByRole('button', {name, exact: true});
  }

  /** @param {string} name */
  tab(name) {
    return this.page.getByRole('tab', {name});
  }

  /** @param {string} label A box of the diagram, as a screen reader says it. */
  box(label) {
    return this.page.getByRole('treeitem', {name: label, exact: true});
  }

  /** @param {string} key */
  async submit(key) {
    await this.credential.fill(key);
    await this.credential.press('Enter');
  }

  /**
   * @param {string} user
   * @param {string} [view]
   */
  async signIn(user, view) {
    await this.submit(this.site.keys[user]);
    if (view) await this.page.getByLabel('View', {exact: true}).selectOption(view);
    await this.page.locator('.diagram').waitFor();
  }

  /** Waits until no answer is on its way, and gives the text of what came. */
  async settled() {
    await this.page.locator('.loading').waitFor({state: 'detached'});
    return this.page.locator('#answer').innerText();
  }

  /** @param {string} query */
  async run(query) {
    await this.query.fill(query);
    await this.query.press('Enter');
    return this.settled();
  }

  /** @returns {Promise<string>} What is then on the clipboard. */
  async copyAsCurl() {
    await this.button('Copy as curl').click();
    await this.page.getByText('Copied.').waitFor();
    return this.page.evaluate('navigator.clipboard.readText()');
  }

  async download() {
    const [file] =
      await Promise.all([this.page.waitForEvent('download'), this.button('Download').click()]);
    return {name: file.suggestedFilename(), text: await text(await file.createReadStream())};
  }

  /** @param {string} selector */
  async texts(selector) {
    const texts = await this.page.locator(selector).allTextContents();
    return texts.map((each) => each.trim().replace(/ +/g, ' '));
  }

  /** All that axe-core finds, of any weight. */
  async violations() {
    if (!await this.page.evaluate('"axe" in window')) await this.page.evaluate(axe.source);
    /** @type {axe.AxeResults} */
    const {violations} =
      await this.page.evaluate('axe.run({resultTypes: ["violations"], preload: false})');
    return violations.flatMap(({id, impact, nodes}) =>
      nodes.map(({target}) => `${impact} ${id} ${target}`))
      .filter((line) => line !== ACCEPTED_VIOLATION);
  }
}
