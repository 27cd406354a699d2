import assert from 'node:assert/strict';

export function errorCases(test) {
  test('explains a missing claim', async ({ui}) => {
    await ui.signIn('wardless');
    assert.match(await ui.run('patient'), /^Your credential does not open[^]*403 missing_claim/);
  });

  test('offers the views again when one is taken away', async ({ui, site}) => {
    await ui.signIn('tester', 'books');
    site.configure('books.dtd, groups: [testers]', 'books.dtd, groups: [others]');
    await site.reload();
    assert.match(await ui.run('book'), /^This view is no longer available[^]*404 not_found/);
    await ui.button('Reload my views').click();
    await ui.page.locator('#view option', {hasText: 'books'}).waitFor({state: 'detached'});
    await ui.page.locator('.diagram').waitFor();
  });

  test('explains the limits on an answer and on the rate', async ({ui, site}) => {
    await ui.signIn('researcher1');
    site.configure('auth:', 'limits: {answer_bytes: 200}\nauth:');
    await site.reload();
    assert.match(await ui.run('.'), /^The answer is too large[^]*422 answer_too_large/);
    site.configure('answer_bytes: 200', 'requests_per_second: 0.001');
    await site.reload();
    await ui.run('1');
    assert.match(await ui.run('2'), /^Too many requests[^]*Try again in [\d,]+ seconds/);
    site.configure('0.001', '0');
    await site.reload();
    await ui.button('Try again').click();
    assert.equal(await ui.settled(), '2');
  });

  test('explains a gateway that cannot answer', async ({ui, site}) => {
    await ui.signIn('nurse1');
    site.configure('auth:', 'audit: {file: audit.jsonl}\nauth:');
    await site.reload();
    site.forbidWritingFiles();
    assert.match(await ui.run('1'), /^The gateway is unavailable[^]*503 audit_unavailable/);
    assert.deepEqual(await ui.violations(), []);
  });

  test('carries on after the gateway was down', async ({ui, site}) => {
    await ui.signIn('nurse1');
    await site.stop();
    assert.match(await ui.run('1 + 1'), /^The gateway cannot be reached/);
    site.configure('127.0.0.1:0', new URL(site.url).host);
    await site.start();
    await ui.button('Try again').click();
    assert.equal(await ui.settled(), '2');
  });
}
