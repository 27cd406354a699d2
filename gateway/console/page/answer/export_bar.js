/** @import {Format, Gateway, Question} from '../api/gateway.js' */

import {curlCommand} from '../api/curl.js';
import {requestBody} from '../api/gateway.js';
import {Latest} from '../api/latest.js';
import {button, html, select} from '../widgets/dom.js';
import {icon} from '../widgets/icons.js';
import {problemNotice} from '../widgets/notice.js';

/** @type {Record<Format, string>} */
const EXTENSIONS = {xml: 'xml', json: 'json', objects: 'json', csv: 'csv', text: 'txt'};
const FORMATS = /** @type {Format[]} */ (Object.keys(EXTENSIONS));
const DOWNLOAD_START_MS = 10_000;

/**
 * @param {Blob} blob
 * @param {string} name
 */
function save(blob, name) {
  // As XML, the address would open as a document of this origin.
  const href = URL.createObjectURL(blob.slice(0, blob.size, 'application/octet-stream'));
  html('a', {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_START_MS);
}

/** Takes the whole answer away, as a file or as a command. */
export class ExportBar {
  #gateway;
  #download = new Latest();
  #format;
  /** @type {Question | null} */
  #question = null;
  outcome = html('div', {class: 'outcome'});

  /**
   * @param {Gateway} gateway
   * @param {() => void} onFormat
   */
  constructor(gateway, onFormat) {
    this.#gateway = gateway;
    this.#format = select('Format', FORMATS, () => {
      this.outcome.replaceChildren();
      onFormat();
    });
    this.element = html('div', {class: 'together'}, this.#format,
      button([icon('download'), 'Download'], () => this.#save()),
      button([icon('copy'), 'Copy as curl'], () => this.#copy()));
  }

  get format() {
    return FORMATS[this.#format.selectedIndex];
  }

  /** @param {Question | null} question */
  offer(question) {
    this.#question = question;
    this.#download.cancel();
    this.outcome.replaceChildren();
  }

  /**
   * @param {string} text
   * @param {...Node} more
   */
  #tell(text, ...more) {
    this.outcome.replaceChildren(html('p', {role: 'status'}, text), ...more);
  }

  #save() {
    const [question, format] = [this.#question, this.format];
    if (!question) return;
    const name = `${question.view}.${EXTENSIONS[format]}`;
    this.#tell('Downloading…');
    this.#download.run((signal) => this.#gateway.file(question, format, signal), (blob) => {
      save(blob, name);
      this.#tell(`Downloaded the whole answer as ${name}.`);
    }, (problem) => this.outcome.replaceChildren(problemNotice(problem)));
  }

  async #copy() {
    const question = this.#question;
    if (!question) return;
    const command = curlCommand(this.#gateway.queryUrl(question.view),
      requestBody(question, this.format), this.#gateway.usesCertificate);
    const copied = await navigator.clipboard.writeText(command).then(() => true, () => false);
    if (question !== this.#question) return;
    this.#tell(copied ? 'Copied. Your credential is not in it.'
      : 'The browser did not allow copying. Select the command, and copy it yourself.',
    html('pre', {class: 'raw', tabindex: 0}, command));
  }
}
