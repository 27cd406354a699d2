// What `viewgate init` makes, and the real gateway serving it on loopback.

import {execFileSync, spawn} from 'node:child_process';
import {once} from 'node:events';
import {mkdtempSync, readFileSync, rmSync, writeFileSync} from 'node:fs';
import {request} from 'node:https';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {createInterface} from 'node:readline';
import {buffer} from 'node:stream/consumers';
import {fileURLToPath} from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PROGRAM = process.env.VIEWGATE ?? join(ROOT, 'build', 'viewgate');

/** @param {...string} words */
export const viewgate = (...words) =>
  execFileSync(PROGRAM, words, {encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 26});

export class Site {
  folder = mkdtempSync(join(tmpdir(), 'viewgate-console-'));
  url = '';
  /** @type {Record<string, string>} */
  keys = Object.fromEntries(viewgate('init', this.folder, '--listen', '127.0.0.1:0')
    .trim().split('\n').map((line) => line.split('\t')));
  /** @type {{process: import('node:child_process').ChildProcess, log: AsyncIterator<string>}?} */
  #server = null;

  /** @param {string} name */
  path(name) {
    return join(this.folder, name);
  }

  /** @param {string} name */
  read(name) {
    return readFileSync(this.path(name), 'utf8');
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  write(name, text) {
    writeFileSync(this.path(name), text);
  }

  /**
   * @param {string} old
   * @param {string} replacement
   */
  configure(old, replacement) {
    const text = this.read('viewgate.yaml');
    if (!text.includes(old)) throw new Error(`the configuration has no '${old}'`);
    this.write('viewgate.yaml', text.replace(old, () => replacement));
  }

  /**
   * @param {string} name The view is for the group `testers`.
   * @param {{dtd: string, xml: string}} parts
   */
  addView(name, {dtd, xml}) {
    const id = name.replace(/\W/g, '');
    this.write(`${id}.dtd`, dtd);
    this.write(`${id}.xml`, xml);
    this.configure('\nsources:\n', `\nsources:\n  ${id}: {file: ${id}.xml}\n`);
    this.configure('\nviews:\n',
      `\nviews:\n  ${JSON.stringify(name)}: {source: ${id}, dtd: ${id}.dtd, groups: [testers]}\n`);
  }

  /**
   * @param {'add' | 'revoke'} action
   * @param {string} name
   * @param {...string} options
   */
  user(action, name, ...options) {
    const printed =
      viewgate('user', action, name, '--config', this.path('viewgate.yaml'), ...options);
    if (action === 'add') this.keys[name] = printed.trim();
  }

  async start() {
    const server = spawn(PROGRAM, ['serve', '--config', this.path('viewgate.yaml')],
      {stdio: ['ignore', 'ignore', 'pipe']});
    this.#server = {process: server, log: createInterface(server.stderr)[Symbol.asyncIterator]()};
    [, this.url] = await this.awaitLine(/^listening on (.*)/);
  }

  async reload() {
    this.#server?.process.kill('SIGHUP');
    const [line] = await this.awaitLine(/^reloaded|.*reload failed.*/);
    if (line !== 'reloaded') throw new Error(line);
  }

  /** @param {RegExp} pattern */
  async awaitLine(pattern) {
    for (let passed = ''; ;) {
      const next = await this.#server?.log.next();
      if (!next || next.done) throw new Error(`the gateway has ended:\n${passed}`);
      const match = pattern.exec(next.value);
      if (match) return match;
      passed += `${next.value}\n`;
    }
  }

  /**
   * @param {string} path Sent as it is.
   * @param {string} [method]
   */
  async request(path, method = 'GET') {
    const {hostname, port} = new URL(this.url);
    const ca = this.read('server.crt');
    const sent = request({hostname, port, path, method, ca, agent: false}).end();
    const [response] = await once(sent, 'response');
    return {status: response.statusCode, headers: response.headers, body: await buffer(response)};
  }

  /** Until it is started again, as though the disk were full. */
  forbidWritingFiles() {
    execFileSync('prlimit', ['--fsize=0', `--pid=${this.#server?.process.pid}`]);
  }

  async stop() {
    const server = this.#server?.process;
    this.#server = null;
    if (server?.kill('SIGKILL')) await once(server, 'exit');
  }

  async remove() {
    await this.stop();
    rmSync(this.folder, {recursive: true});
  }
}
