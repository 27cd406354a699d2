import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import {readFileSync, readdirSync, statSync} from 'node:fs';
import {join} from 'node:path';

import {ConsolePage} from '../browser.js';
import {trustNewKey} from '../issuer.js';
import {ROOT} from '../site.js';

const WORK = 'patient[not(pname = $name)]';

async function doWork(ui) {
  await ui.query.fill(WORK);
  await ui.page.getByLabel('Value of $name').fill('secret');
  await ui.button('Run').click();
  return ui.settled();
}

async function meetExpiry(ui) {
  await ui.button('Run').click();
  await ui.page.getByText('Your credential has expired').waitFor();
}

async function assertWorkKept(ui) {
  await ui.button('History').click();
  assert.deepEqual([await ui.query.inputValue(), await ui.texts('#history code')], [WORK, [WORK]]);
  assert.equal(await ui.page.getByLabel('Value of $name').inputValue(), 'secret');
}

async function assertWorkForgotten(ui) {
  await ui.button('History').click();
  assert.deepEqual([await ui.query.inputValue(), await ui.texts('#history li')], ['', []]);
  await ui.query.fill(WORK);
  assert.equal(await ui.page.getByLabel('Value of $name').inputValue(), '');
}

export function sessionCases(test) {
  test('serves each of its files unchanged, under a strict policy', async ({ui, site}) => {
    assert.equal(ui.page.url(), `${site.url}/console/`);
    const folder = join(ROOT, 'gateway/console/page');
    for (const path of readdirSync(folder, {recursive: true})) {
      if (statSync(join(folder, path)).isDirectory()) continue;
      const {headers, body} = await site.request(`/console/${path}`);
      assert.deepEqual(body, readFileSync(join(folder, path)), path);
      assert.match(headers['content-security-policy'],
        /^default-src 'none'; script-src 'self';[^,]*frame-ancestors 'none'[^,]*$/);
      assert.doesNotMatch(headers['content-security-policy'], /unsafe|\*|:/);
    }
    assert.equal((await site.request('/v1/views')).headers['content-security-policy'],
      'default-src \'none\'');
    assert.equal((await site.request('/console/', 'POST')).status, 405);
    for (const path of ['/console/none.js', '/console/api', '/console/../tsconfig.json']) {
      assert.equal((await site.request(path)).status, 404, path);
    }
    await assert.rejects(ui.page.evaluate('document.createElement("p").innerHTML = "<b>"'),
      /TrustedHTML/);
    assert.match(ui.faults.pop(), /TrustedHTML/);
  });

  test('is an unknown path once it is turned off', async ({site}) => {
    assert.equal((await site.request('/console')).headers.location, '/console/');
    site.configure('auth:', 'console: false\nauth:');
    await site.reload();
    const unknown = await site.request('/unknown');
    for (const [path, method] of [['/console'], ['/console/'], ['/console/main.js', 'POST']]) {
      const {status, body} = await site.request(path, method);
      assert.deepEqual([status, body], [404, unknown.body], path);
    }
  });

  test('refuses a bad credential, and says why', async ({ui}) => {
    await ui.submit('wrong');
    await ui.page.getByText('The credential was not accepted').waitFor();
    assert.deepEqual(await ui.violations(), []);
    await ui.submit('“curly”');
    await ui.page.getByText('That is not a key or a token').waitFor();
    await ui.button('Use my client certificate').click();
    await ui.page.getByText('No certificate was accepted').waitFor();
  });

  test('keeps the credential in memory, and forgets all at sign-out', async ({ui, site}) => {
    await ui.submit(` Bearer ${site.keys.nurse1} `);
    assert.match(await ui.run('patient/pname'), /p6/);
    assert.deepEqual(await ui.texts('#view option'), ['ward']);
    assert.deepEqual(await ui.page.context().storageState({indexedDB: true}),
      {cookies: [], origins: []});
    assert.equal(await ui.page.evaluate('sessionStorage.length'), 0);
    assert.equal(ui.page.url(), `${site.url}/console/`);
    assert.ok(!(await ui.page.content()).includes(site.keys.nurse1));
    await ui.button('Sign out').click();
    assert.equal(await ui.credential.inputValue(), '');
    assert.doesNotMatch(await ui.page.content(), /p6|pname|ward/);
    await ui.signIn('nurse1');
    await ui.button('History').click();
    assert.deepEqual([await ui.query.inputValue(), await ui.texts('#history li')], ['', []]);
    await ui.page.reload();
    await ui.credential.waitFor();
  });

  test('asks again when a key is revoked, and keeps the work for it alone', async ({ui, site}) => {
    site.user('add', 'leaver', '--group', 'nurses', '--claim', 'wards=ward7');
    await site.reload();
    const users = site.read('users.yaml');
    const revoke = async () => {
      site.user('revoke', 'leaver');
      await site.reload();
      await meetExpiry(ui);
    };
    await ui.signIn('leaver');
    assert.match(await doWork(ui), /p6/);
    await revoke();
    assert.doesNotMatch(await ui.page.content(), /p6|secret/);
    site.write('users.yaml', users);
    await site.reload();
    await ui.signIn('leaver');
    await assertWorkKept(ui);
    await revoke();
    await ui.signIn('nurse1');
    await assertWorkForgotten(ui);
  });

  test('keeps the work for a new token only if its subject is the same', async ({ui, site}) => {
    let tokenFor = await trustNewKey(site);
    await ui.submit(tokenFor('ann'));
    await doWork(ui);
    for (const [subject, assertWork] of [['ann', assertWorkKept], ['bob', assertWorkForgotten]]) {
      const refused = tokenFor('ann');
      tokenFor = await trustNewKey(site);
      await meetExpiry(ui);
      await ui.submit(refused);
      await ui.page.getByText('The credential was not accepted').waitFor();
      await ui.submit(tokenFor(subject));
      await assertWork(ui);
    }
  });

  test('says so when the caller has no views', async ({ui, site}) => {
    await ui.submit(site.keys.outsider);
    await ui.page.getByText('You have no views').waitFor();
  });

  test('signs in with a client certificate', async ({site, browser}) => {
    const [certPath, keyPath] = [site.path('etl.crt'), site.path('etl.key')];
    execFileSync('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256',
      '-nodes', '-subj', '/CN=etl', '-out', certPath, '-keyout', keyPath], {stdio: 'pipe'});
    site.configure('server.key', 'server.key, client_ca: etl.crt');
    site.user('add', 'etl', '--group', 'researchers', '--certificate-subject', 'CN=etl');
    await site.reload();
    const ui = await ConsolePage.open(browser, site,
      {clientCertificates: [{origin: site.url, certPath, keyPath}]});
    await ui.button('Use my client certificate').click();
    assert.equal(await ui.run('name(/*)'), 'hospital');
    assert.match(await ui.copyAsCurl(), /--cert "\$CLIENT_CERT"/);
    await ui.page.context().close();
  });

  test('fits a phone, in dark and in light', async ({ui}) => {
    await ui.page.setViewportSize({width: 320, height: 640});
    await ui.page.emulateMedia({colorScheme: 'dark'});
    await ui.signIn('tester', 'long');
    await ui.box('row, @n, 0 or more').click();
    await ui.run(`rows/row[name != $${'long'.repeat(20)}]`);
    await ui.tab('Table').click();
    await ui.copyAsCurl();
    const sticksOut = await ui.page.locator('.card :is(button, select, input, textarea)')
      .evaluateAll((controls) => controls.filter((control) => {
        const [inner, outer] = [control, control.closest('.card')];
        return inner.getBoundingClientRect().right > outer.getBoundingClientRect().right - 8;
      }).map(({outerHTML}) => outerHTML));
    assert.deepEqual(sticksOut, []);
    assert.equal(await ui.page.evaluate('document.documentElement.scrollWidth'), 320);
    assert.deepEqual(await ui.violations(), []);
    const background = () => ui.page.evaluate('getComputedStyle(document.body).backgroundColor');
    assert.equal(await background(), 'rgb(14, 19, 22)');
    await ui.button('Dark theme').click();
    assert.equal(await background(), 'rgb(242, 244, 245)');
    await ui.page.reload();
  });
}
