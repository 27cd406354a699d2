// The console in Chromium, against the real gateway. The cases share one browser and one gateway.

import assert from 'node:assert/strict';
import {after, before, describe, it} from 'node:test';

import {ConsolePage, launch} from './browser.js';
import {answerCases} from './cases/answers.js';
import {diagramCases} from './cases/diagram.js';
import {errorCases} from './cases/errors.js';
import {layoutCases} from './cases/layout.js';
import {queryCases} from './cases/query.js';
import {sessionCases} from './cases/session.js';
import {Site} from './site.js';
import {addViews} from './views.js';

describe('the console', () => {
  const site = new Site();
  let browser;
  let shared;
  let configuration;

  before(async () => {
    addViews(site);
    configuration = site.read('viewgate.yaml');
    [browser] = await Promise.all([launch(), site.start()]);
    shared = await ConsolePage.open(browser, site);
  });

  after(async () => {
    await browser?.close();
    await site.remove();
  });

  /** Runs the case on the sign-in screen, and then puts the gateway's configuration back. */
  function test(name, body) {
    it(name, async (context) => {
      try {
        await body({ui: shared, site, browser, context});
        assert.deepEqual(shared.faults, []);
      } finally {
        if (site.read('viewgate.yaml') !== configuration) {
          site.write('viewgate.yaml', configuration);
          await site.reload();
        }
        await shared.reset();
      }
    });
  }

  const groups = [sessionCases, diagramCases, queryCases, answerCases, layoutCases, errorCases];
  for (const cases of groups) cases(test);
});
