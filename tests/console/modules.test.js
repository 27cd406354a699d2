// The console's modules that need no browser.

import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import {readFileSync, readdirSync} from 'node:fs';
import {join} from 'node:path';
import {test} from 'node:test';

import {readElement, textOf} from '../../gateway/console/page/answer/nodes.js';
import {tableOf} from '../../gateway/console/page/answer/table.js';
import {isSameCaller} from '../../gateway/console/page/api/caller.js';
import {curlCommand} from '../../gateway/console/page/api/curl.js';
import {Latest} from '../../gateway/console/page/api/latest.js';
import {problemOf} from '../../gateway/console/page/api/problem.js';
import {complete} from '../../gateway/console/page/query/completion.js';
import {FUNCTIONS} from '../../gateway/console/page/query/functions.js';
import {History} from '../../gateway/console/page/query/history.js';
import {faultSpan, namesToBind, tokenize} from '../../gateway/console/page/query/tokens.js';
import {valueOf} from '../../gateway/console/page/query/values.js';
import {Schema, cardinality} from '../../gateway/console/page/schema/dtd.js';
import {layOut} from '../../gateway/console/page/schema/layout.js';
import {stepsBetween} from '../../gateway/console/page/schema/paths.js';
import {Branch, rowsOf, unfold} from '../../gateway/console/page/widgets/outline.js';
import {ROOT} from './site.js';

const schema = new Schema(`<!ELEMENT hospital (patient*, h:note?)>
<!ELEMENT patient (pname, parent*, record*)>
<!ATTLIST patient
  id ID #REQUIRED
  sex (f | m) #IMPLIED>
<!ELEMENT pname (#PCDATA)>
<!ELEMENT parent (patient)>
<!ELEMENT record (div | diagnosis)>
<!ATTLIST record h:date CDATA #IMPLIED>
<!ELEMENT div EMPTY>
<!ELEMENT diagnosis (#PCDATA)>
<!ELEMENT h:note ANY>
`, 'hospital');

test('cardinalities follow from the whole content model', () => {
  const leaves = ['a', 'b', 'c'].map((name) => `<!ELEMENT ${name} EMPTY>`).join('');
  for (const [model, expected] of [
    ['(a, b?, c+)', 'a 1,b 0..1,c 1..*'],
    ['(a | b)', 'a 0..1,b 0..1'],
    ['(a, b)*', 'a 0..*,b 0..*'],
    ['(a, b, a)', 'a 1..*,b 1'],
    ['((a, b) | (a, c+))', 'a 1,b 0..1,c 0..*'],
    ['(a?, (b | a))+', 'a 0..*,b 0..*'],
    ['(#PCDATA | a)*', 'a 0..*'],
  ]) {
    const {children} = new Schema(`<!ELEMENT r ${model}>${leaves}`, 'r').root;
    assert.equal(children.map((use) => `${use.name} ${cardinality(use)}`).join(), expected, model);
  }
});

test('a DTD gives attributes, parents, paths and cycles', () => {
  assert.deepEqual(schema.type('patient').attributes, [
    {name: 'id', type: 'ID', required: true}, {name: 'sex', type: '(f | m)', required: false}]);
  assert.deepEqual(schema.type('patient').parents, ['hospital', 'parent']);
  assert.deepEqual(stepsBetween(schema, 'hospital', 'div'), ['patient', 'record', 'div']);
  assert.deepEqual(stepsBetween(schema, 'patient', 'patient'), ['parent', 'patient']);
  assert.equal(stepsBetween(schema, 'record', 'record'), null);
});

test('completion follows the query through the DTD', () => {
  const inPatient = 'parent pname record @id @sex';
  const inRecord = 'diagnosis div @h:date';
  for (const [query, expected] of [
    ['/', 'hospital'],
    ['pat', 'patient'],
    ['patient', ''],
    ['patient/', inPatient],
    ['patient/p', 'parent pname parent:: preceding:: preceding-sibling::'],
    ['patient/@', 'id sex'],
    ['patient/attribute::s', 'sex'],
    ['patient/se', 'self:: @sex'],
    ['patient/pname/', 'text()'],
    ['patient/nothing/', ''],
    ['patient/record//', `${inRecord} text()`],
    ['//dia', 'diagnosis'],
    ['patient[', inPatient],
    ['patient[record[', inRecord],
    ['patient[record/div]/', inPatient],
    ['patient[record/div and pn', 'pname'],
    ['patient[pname = "a]/[" or rec', 'record'],
    ['patient[pname = "pa', ''],
    ['patient[contains(record/div, pn', 'pname'],
    ['patient[count(', inPatient],
    ['patient[/', 'hospital'],
    ['patient[pname an', 'and'],
    ['patient[starts', 'starts-with('],
    ['patient/starts', ''],
    ['patient/record | pat', 'patient'],
    ['patient/(parent | record)/', 'diagnosis div patient @h:date'],
    ['patient/(parent/patient)+/', inPatient],
    ['(*)*/dia', 'diagnosis'],
    ['patient/record/(div)+/', ''],
    ['patient/record/(div)*/', inRecord],
    ['//div/../', inRecord],
    ['//div/ancestor::', 'hospital parent patient record'],
    ['patient/pname/following-sibling::r', 'record'],
    ['patient/@id/../', inPatient],
    ['patient/pname/text()/../../', inPatient],
    ['patient/*/', 'diagnosis div patient @h:date text()'],
    ['h:', 'h:note h:*'],
    ['note', 'h:note'],
    ['*:', '*:note *:patient'],
    ['//*:di', '*:diagnosis *:div'],
    ['//*:div', ''],
    ['*:patient/*:r', '*:record'],
    ['//record/*:d', '*:diagnosis *:div @*:date'],
    ['//record/@*:', '*:date'],
    ['//record/h:', '@h:date'],
    ['//div/ancestor::*:p', '*:parent *:patient'],
    ['patient[*:pn', '*:pname'],
    ['*:note/*:', ''],
    ['*:note/', '@* text() *'],
    ['id("a")/pn', 'pname'],
    ['patient[@id = $who or @sex = $', '$who'],
  ]) {
    const {choices} = complete(schema, query, query.length, false);
    assert.equal(choices.map(({text}) => text).join(' '), expected, query);
  }
});

test('completion replaces the whole word at the caret', () => {
  assert.deepEqual(complete(schema, 'patient/recrod/div', 11, false),
    {start: 8, end: 14, choices: [{text: 'record', note: 'element'}]});
});

test('completion copes with any text', () => {
  const pieces = ['(', ')', '[', ']', '*', '+', '/', '//', '@', '::', 'text', '..', '|', '$', ' '];
  let seed = 1;
  const pick = () => pieces[(seed = seed * 48271 % 2147483647) % pieces.length];
  const queries = Array.from({length: 2000}, () => Array.from({length: 12}, pick).join(''));
  for (const query of [...queries, `${'('.repeat(200)}*${')*'.repeat(200)}/`]) {
    const {start, end} = complete(schema, query, query.length, true);
    assert.ok(start <= end && end === query.length, query);
  }
});

test('the functions offered are those that the manual lists', () => {
  const [, table] = readFileSync(join(ROOT, 'docs/queries.md'), 'utf8')
    .match(/\| on \| functions \|\n([^]*?)\n\n/);
  assert.deepEqual(FUNCTIONS.map(([name]) => name), table.match(/(?<=`)[a-z-]+(?=`)/g).sort());
});

test('a sign after a bracket is a closure unless an operand follows', () => {
  const kinds = (query) => tokenize(query).slice(3).map(({kind}) => kind).join(' ');
  assert.equal(kinds('(a)*/div'), 'closure symbol name');
  assert.equal(kinds('(a)*2'), 'operator number');
  assert.equal(kinds('(a) + div'), 'operator name');
  assert.equal(kinds('(a)+ div *'), 'closure operator name');
});

test('variables and prefixes are found outside strings', () => {
  assert.deepEqual(namesToBind('child::a:b[. = $x or @c:* = "$y d:e" or *:f = $x-1]'),
    {variables: ['x', 'x-1'], prefixes: ['a', 'c']});
});

test('a fault\'s position counts code points', () => {
  assert.deepEqual(faultSpan('"😀😀" oops 1', 5), {start: 7, end: 11});
  assert.deepEqual(faultSpan('"😀"[', 4), {start: 5, end: 5});
});

test('a variable is read as its type', () => {
  assert.deepEqual(valueOf({type: 'string', text: ' 7 '}), {value: ' 7 '});
  assert.deepEqual(valueOf({type: 'number', text: ' -2.5 '}), {value: -2.5});
  assert.deepEqual(valueOf({type: 'boolean', text: 'false'}), {value: false});
  assert.deepEqual(valueOf({type: 'list', text: 'a, b\nc\n'}), {value: ['a, b', 'c']});
  for (const text of ['', '0x10', '1e999', 'no']) {
    for (const type of ['number', 'boolean']) assert.ok(valueOf({type, text}).fault, text);
  }
});

test('the history is bounded, and has no repeats', () => {
  const history = new History();
  for (const query of [...Array(150).keys(), 140]) history.add({view: 'v', query, entered: []});
  assert.deepEqual(history.entries.slice(0, 2).map(({query}) => query), [140, 149]);
  assert.equal(new Set(history.entries.map(({query}) => query)).size, 100);
});

test('XML is read with its escapes, to any depth', () => {
  assert.deepEqual(readElement('<a x="&quot;>&#10;"> y="1" &lt;b/&gt;<c/>&amp;lt;&#x1F600;</a>'), {
    kind: 'element', name: 'a', attributes: [{kind: 'attribute', name: 'x', value: '">\n'}],
    children: [
      {kind: 'text', value: ' y="1" <b/>'},
      {kind: 'element', name: 'c', attributes: [], children: []},
      {kind: 'text', value: '&lt;😀'}],
  });
  assert.equal(textOf(readElement(`${'<a>'.repeat(1e5)}x${'</a>'.repeat(1e5)}`), 9, ''), 'x');
  assert.throws(() => readElement('<a><b/>'), SyntaxError);
});

test('a table has a column for each path to a value', () => {
  assert.deepEqual(tableOf([
    '<p xmlns="u" id="1"><n>A</n><m><t>x</t></m><m><t>y</t></m></p>',
    '<p><d>a <i>b</i></d><q><r><s><t>1</t><t>2</t></s></r></q></p>',
  ].map(readElement)), {
    columns: ['@id', 'n', 'm/t', 'd', 'q/r/s'],
    rows: [[['1'], ['A'], ['x', 'y'], [], []], [[], [], [], ['a b'], ['1 · 2']]],
    columnsLeftOut: 0,
  });
  assert.deepEqual(tableOf([readElement('<n>A</n>'), {kind: 'attribute', name: 'x', value: '1'}]), {
    columns: ['(node)', '(value)'], rows: [[['n'], ['A']], [['@x'], ['1']]], columnsLeftOut: 0,
  });
});

test('an endless tree is unfolded within a budget, and its boxes do not overlap', () => {
  const root = new Branch(0, {batch: 4, childrenOf: () => [...Array(9).keys()]});
  unfold([root], 30);
  root.reveal(7);
  const rows = rowsOf([root]);
  assert.deepEqual(
    rows.filter(({level}) => level === 2).map((row) => -row.more || row.branch.value),
    [0, 1, 2, 3, 7, -4]);
  assert.equal(rows.filter(({more}) => more === 0).length, 30);
  const {boxes} = layOut(rows.map(({level}, at) =>
    ({level, width: 50 + at * 37 % 90, height: 32 + at * 13 % 60, leadsBack: false})));
  const before = (a, b) => a.x + a.width < b.x || a.y + a.height < b.y;
  for (const a of boxes) for (const b of boxes) assert.ok(a === b || before(a, b) || before(b, a));
});

test('a shell gives curl the very words, and runs none of them', () => {
  const query = 'a[. = \'$(echo no) `echo no` "\\" !! \n\u001b\u009b\u202e😀\u{e0041}\']';
  const url = new URL('https://localhost/v1/views/it\'s/query');
  const command = curlCommand(url, JSON.stringify({query}), false);
  assert.doesNotMatch(command, /[\u001b\u009b\u202e]/);
  const words = execFileSync('sh', ['-c', `curl() { printf '%s\\n' "$@"; }; ${command}`],
    {encoding: 'utf8', env: {...process.env, VIEWGATE_TOKEN: 'key'}}).trim().split('\n');
  assert.deepEqual(words.slice(0, 3), [url.href, '-H', 'Authorization: Bearer key']);
  assert.deepEqual(JSON.parse(words.at(-1)), {query});
});

test('two credentials are one caller\'s only by the key, or by issuer and subject', () => {
  const token = (claims) => `h.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.s`;
  const ann = {iss: 'idp', sub: 'änn???>>>'};
  assert.ok(isSameCaller('key', 'key'));
  assert.ok(isSameCaller(token({...ann, exp: 1}), token({exp: 2, ...ann})));
  for (const [earlier, later] of [
    ['key', 'other'], ['key', null], [null, null], ['a.!.c', 'a.?.c'],
    [token(ann), token({...ann, sub: 'Änn???>>>'})], [token(ann), token({...ann, iss: 'other'})],
    [token({iss: 'idp', exp: 1}), token({iss: 'idp', exp: 2})], [token(null), token(1)],
    [token(ann), JSON.stringify([ann.iss, ann.sub])],
  ]) {
    assert.ok(!isSameCaller(earlier, later), `${earlier} ${later}`);
    assert.ok(!isSameCaller(later, earlier), `${later} ${earlier}`);
  }
});

test('only the newest request counts, even if an older one ends later', async () => {
  const [latest, seen, ends] = [new Latest(), [], []];
  const note = (outcome) => seen.push(outcome);
  const runs = [0, 1, 2].map(() => latest.run(
    () => new Promise((resolve, reject) => ends.push({resolve, reject})), note, note));
  ends[2].resolve('newest');
  ends[1].reject(new Error('stale'));
  ends[0].resolve('stale');
  await Promise.all(runs);
  assert.deepEqual(seen, ['newest']);
});

test('a proxy\'s error page is a passing problem', async () => {
  const problem = await problemOf(new Response('<h1>Bad Gateway</h1>', {status: 502}));
  assert.deepEqual([problem.code, problem.status, problem.isPassing], ['bad_response', 502, true]);
});

test('no module makes markup of a string, or stores anything', () => {
  const page = join(ROOT, 'gateway/console/page');
  const modules = readdirSync(page, {recursive: true}).filter((path) => path.endsWith('.js'));
  assert.ok(modules.includes('api/gateway.js'));
  for (const path of modules) {
    assert.doesNotMatch(readFileSync(join(page, path), 'utf8'),
      /(inner|outer|Adjacent)HTML|(local|session)Storage|indexedDB|\.cookie/, path);
  }
});
