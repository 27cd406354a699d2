import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';

import {MARKUP, MARKUP_VIEW_NAME} from '../views.js';

const chooseFormat = (ui, format) => ui.page.getByLabel('Format').selectOption(format);

export function answerCases(test) {
  test('shows an answer as a tree, a table and text', async ({ui}) => {
    await ui.signIn('nurse1');
    assert.match(await ui.settled(), /^Nothing asked yet/);
    await ui.run('patient[2]');
    assert.match((await ui.texts('.summary'))[0], /^1 node in [\d,]+ ms$/);
    assert.deepEqual(await ui.texts('.line'),
      ['patient @city="c1"', 'pname p6', 'medication', 'type ramipril', 'diagnosis heart disease']);
    await ui.page.locator('.node').nth(2).click();
    assert.equal((await ui.texts('.line')).at(-1), 'medication ramipril · heart disease');
    await ui.tab('Table').click();
    assert.deepEqual(await ui.texts('th, td'), [
      '#', '@city', 'pname', 'medication/type', 'medication/diagnosis',
      '1', 'c1', 'p6', 'ramipril', 'heart disease']);
    await ui.tab('Raw').click();
    assert.match(await ui.settled(), /^<vg:answer .*count="1"><patient city="c1">/);
    await chooseFormat(ui, 'objects');
    assert.equal(JSON.parse(await ui.settled()).items[0].pname, 'p6');
    await chooseFormat(ui, 'csv');
    assert.match(await ui.settled(), /medication[^]*4\d\d /);
    await ui.tab('Tree').click();
    assert.equal(await ui.run('count(patient)'), '3');
  });

  test('sets attributes apart from text, and draws no namespace declaration', async ({ui}) => {
    await ui.signIn('tester', 'books');
    await ui.run('book');
    assert.deepEqual(await ui.texts('.line'),
      ['book @xml:lang="en"', 'dc:title Tea', 'extra', 'o:isbn 42']);
    const colourOf = (text) => ui.answer.getByText(text, {exact: true})
      .evaluate((element) => getComputedStyle(element).color);
    assert.notEqual(await colourOf('en'), await colourOf('Tea'));
    await ui.run('book/@*');
    assert.deepEqual(await ui.texts('.line'), ['@xml:lang="en"']);
  });

  test('pages a long answer, and downloads all of it', async ({ui}) => {
    await ui.signIn('tester', 'long');
    await ui.run('rows/row');
    const page = async () => {
      await ui.settled();
      const names = (await ui.texts('.line')).filter((line) => line.startsWith('name'));
      return [(await ui.texts('.pager .grow'))[0], names[0], names.at(-1)];
    };
    assert.deepEqual(await page(), ['1–25 of 20,000', 'name r1', 'name r25']);
    await ui.button('Next page').click();
    assert.deepEqual(await page(), ['26–50 of 20,000', 'name r26', 'name r50']);
    await ui.page.getByLabel('Page', {exact: true}).fill('9999');
    await ui.page.keyboard.press('Enter');
    assert.deepEqual(await page(), ['19,976–20,000 of 20,000', 'name r19976', 'name r20000']);
    assert.ok(await ui.button('Next page').isDisabled());
    await ui.page.getByLabel('Nodes a page').selectOption('100 a page');
    await ui.button('Previous page').click();
    assert.deepEqual(await page(), ['19,801–19,900 of 20,000', 'name r19801', 'name r19900']);
    await chooseFormat(ui, 'csv');
    const {name, text} = await ui.download();
    const lines = text.trim().split('\r\n');
    assert.deepEqual([name, lines.length, lines.at(-1)], ['long.csv', 20001, '20000,r20000']);
  });

  test('draws little of a large node, and only downloads a huge one', async ({ui}) => {
    await ui.signIn('tester', 'long');
    await ui.run('rows');
    assert.ok(await ui.page.locator('.node').count() < 250);
    await ui.answer.getByText('19,950 more…').click();
    await ui.answer.getByText('19,900 more…').waitFor();
    assert.match(await ui.run('blob'), /^Too large to show here/);
    await chooseFormat(ui, 'text');
    assert.equal((await ui.download()).text.length, 9_000_001);
  });

  test('keeps markup in data, names and queries as text', async ({ui, site}) => {
    await ui.signIn('tester', MARKUP_VIEW_NAME);
    const assertInert = async () => {
      await ui.settled();
      assert.equal(await ui.page.locator('body :is(script, img:not(h1 img))').count(), 0);
    };
    await ui.box('__proto__, text, 0 or 1').click();
    await ui.query.fill(`*[. != '${MARKUP}!' or $__proto__]`);
    await ui.page.getByLabel('Value of $__proto__').fill(MARKUP);
    await ui.button('History').click();
    await ui.button('Run').click();
    await assertInert();
    assert.deepEqual((await ui.texts('.line')).slice(0, 3),
      [`script @onload='${MARKUP}' ${MARKUP}`, '__proto__ p', '病院 😀']);
    assert.ok((await ui.texts('#history code'))[0].includes(MARKUP));
    await ui.tab('Table').click();
    await assertInert();
    assert.deepEqual((await ui.texts('td')).slice(0, 3), ['script', MARKUP, MARKUP]);
    await ui.tab('Raw').click();
    await assertInert();

    const command = await ui.copyAsCurl();
    assert.ok(!command.includes(site.keys.tester));
    const env = {...process.env, VIEWGATE_TOKEN: site.keys.tester};
    const fetched = execFileSync('sh',
      ['-c', `${command} --silent --noproxy '*' --cacert server.crt`],
      {cwd: site.folder, env, encoding: 'utf8'});
    assert.equal(fetched, await ui.page.locator('#answer pre').textContent());

    assert.match(await ui.run(`1 '${MARKUP}'`), /^Syntax error/);
    await assertInert();
    assert.deepEqual(await ui.texts('.copy mark'), [`'${MARKUP}'`]);
  });

  test('shows a wait, and never an answer that was overtaken', async ({ui}) => {
    await ui.signIn('nurse1');
    await ui.run('"first"');
    const held = [];
    await ui.page.route('**/query', (route) =>
      (route.request().postData().includes('slow') ? held.push(route) : route.continue()));
    const askSlowly = async () => {
      await ui.query.fill('"slow"');
      await Promise.all([ui.page.waitForRequest('**/query'), ui.query.press('Enter')]);
    };
    await askSlowly();
    assert.match(await ui.page.locator('#answer').innerText(), /^Asking the gateway…\s+Cancel$/);
    await ui.button('Cancel').click();
    assert.match(await ui.settled(), /^Cancelled/);
    await askSlowly();
    assert.equal(await ui.run('"quick"'), 'quick');
    for (const route of held) await route.fulfill({json: {type: 'string', value: 'slow'}});
    await ui.copyAsCurl();
    assert.equal(await ui.settled(), 'quick');
  });
}
