import assert from 'node:assert/strict';

import {ConsolePage} from '../browser.js';

const PHONE = {viewport: {width: 375, height: 667}, hasTouch: true, isMobile: true};

/** Whether it is on screen, top to bottom, with nothing over it. This scrolls nothing. */
const isInSight = (locator) => locator.evaluate((element) => {
  const {left, top, width, height} = element.getBoundingClientRect();
  return [top + 2, top + height / 2, top + height - 2]
    .every((y) => element.contains(document.elementFromPoint(left + width / 2, y)));
});

export function layoutCases(test) {
  test('runs at a tap on a phone, and brings the answer into sight', async (fixture) => {
    const ui = await ConsolePage.open(fixture.browser, fixture.site, PHONE);
    fixture.context.after(() => ui.page.context().close());
    await ui.signIn('nurse1');
    await ui.query.tap();
    await ui.page.keyboard.type('patient/p');
    assert.equal(await ui.query.getAttribute('aria-expanded'), 'true');
    assert.ok(await isInSight(ui.button('Run')));
    await ui.button('Run').tap();
    await ui.settled();
    assert.equal(await ui.query.inputValue(), 'patient/p');
    assert.ok(await isInSight(ui.answer.getByText('No nodes')));

    for (const [query, shown] of [['patient', '.node'], ['patient[', '.notice']]) {
      await ui.query.fill(query);
      await ui.page.evaluate('scrollTo(0, 0)');
      await ui.page.keyboard.press('Enter');
      await ui.settled();
      assert.ok(await isInSight(ui.answer.locator(shown).first()), query);
      assert.ok(await isInSight(ui.query), query);
      assert.equal(await ui.page.locator('textarea:focus').count(), 0, 'the keyboard is put away');
    }
    assert.deepEqual(ui.faults, []);
  });

  test('never covers Run with completions', async ({ui}) => {
    await ui.signIn('nurse1');
    for (const width of [320, 500, 960, 1366]) {
      await ui.page.setViewportSize({width, height: 650});
      await ui.button('Run').scrollIntoViewIfNeeded();
      await ui.query.fill('patient/');
      assert.equal(await ui.query.getAttribute('aria-expanded'), 'true');
      assert.ok(await isInSight(ui.button('Run')), `${width} wide`);
    }
  });

  test('squeezes nothing in a low window, however many the variables', async ({ui}) => {
    await ui.page.setViewportSize({width: 1366, height: 650});
    await ui.signIn('nurse1');
    for (const query of ['1', '2', '3']) await ui.run(query);
    await ui.button('History').click();
    for (const count of [3, 12]) {
      const tests = Array.from({length: count}, (_, n) => `pname != $v${n}`);
      await ui.query.fill(`patient[${tests.join(' and ')}]`);
      await ui.page.getByLabel('Type of $v0').selectOption('list');
      await ui.page.getByLabel('Value of $v0').fill('a\nb\nc\nd\ne\nf');
      await ui.page.evaluate('scrollTo(0, 0)');
      for (const control of [ui.button('Run'), ...await ui.page.locator('#history li').all()]) {
        assert.ok(await isInSight(control), await control.innerText());
      }
      const [body, answer] =
        [await ui.page.locator('.query-body').boundingBox(), await ui.answer.boundingBox()];
      assert.ok(body.y + body.height < answer.y);
      await ui.button('Run').click();
      await ui.settled();
      assert.ok(await isInSight(ui.page.locator('.node').first()));
    }
  });

  test('fits a long answer in a low window, and makes room for a curl command', async ({ui}) => {
    await ui.page.setViewportSize({width: 1366, height: 650});
    await ui.signIn('tester', 'long');
    await ui.run('rows/row[@n != $a and @n != $b and @n != $c]');
    assert.equal(await ui.page.evaluate('document.documentElement.scrollHeight'), 650);
    assert.ok(await isInSight(ui.button('Next page')));
    await ui.copyAsCurl();
    await ui.answer.scrollIntoViewIfNeeded();
    assert.ok(await isInSight(ui.page.locator('.node').first()));
  });
}
