// Takes the picture in the docs.
// usage: node tests/console/screenshot.js docs/console.png

import {ConsolePage, launch} from './browser.js';
import {Site} from './site.js';

const site = new Site();
const browser = await launch();
try {
  await site.start();
  const ui = await ConsolePage.open(browser, site, {viewport: {width: 1440, height: 752}});
  await ui.signIn('researcher1');
  await ui.box('patient, 0 or more').click();
  await ui.query.fill('patient[(parent/patient)+/record/diagnosis = $illness]');
  await ui.page.getByLabel('Value of $illness').fill('diabetes');
  await ui.query.press('Enter');
  await ui.settled();
  await ui.page.screenshot({path: process.argv[2]});
} finally {
  await browser.close();
  await site.remove();
}
