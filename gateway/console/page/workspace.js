/** @import {Gateway, Question, View} from './api/gateway.js' */
/** @import {Entry} from './query/history.js' */

import {AnswerPanel} from './answer/answer_panel.js';
import {Latest} from './api/latest.js';
import {History} from './query/history.js';
import {QueryPanel} from './query/query_panel.js';
import {Schema} from './schema/dtd.js';
import {explorer} from './schema/explorer.js';
import {button, html} from './widgets/dom.js';
import {loading, placeholder, problemNotice} from './widgets/notice.js';

/** @typedef {{current: Entry, history: History}} Draft What the caller typed, and no answer. */

const isTouchScreen = () => matchMedia('(pointer: coarse)').matches;

/** All that a signed-in caller sees. Signing out drops it whole. */
export class Workspace {
  #gateway;
  #views;
  #history;
  #query;
  #answer;
  #schemaRequest = new Latest();
  #select = html('select', {id: 'view'});
  #schemaCard = html('section', {class: 'card schema', 'aria-label': 'What you can see'});
  picker = html('div', {}, html('label', {for: 'view'}, 'View'), this.#select);
  element = html('div', {class: 'workspace'});

  /**
   * @param {Gateway} gateway
   * @param {View[]} views
   * @param {Draft | null} draft
   */
  constructor(gateway, views, draft) {
    this.#gateway = gateway;
    this.#views = views;
    this.#history = draft?.history ?? new History();
    this.#query = new QueryPanel(this.#history, {
      onAsk: (question) => this.#ask(question),
      onRecall: (entry) => this.#recall(entry),
    });
    this.#answer = new AnswerPanel(gateway, {
      onFault: (question, position) => this.#query.showFault(question.query, position),
      onViewGone: () => this.#reloadViews(),
    });
    this.#select.addEventListener('change', () => this.#openView());
    this.#listViews(draft?.current.view ?? '');
    if (draft) this.#query.restore(draft.current);
  }

  focus() {
    // On a phone the query box would bring up the keyboard, over the diagram.
    if (this.#views.length === 0) this.element.querySelector('button')?.focus();
    else if (!isTouchScreen()) this.#query.focus();
  }

  /** @returns {Draft} */
  draft() {
    return {current: this.#query.entry(), history: this.#history};
  }

  close() {
    this.#schemaRequest.cancel();
    this.#answer.clear();
  }

  /** @param {string} preferred */
  #listViews(preferred) {
    this.#select.replaceChildren(...this.#views.map(
      ({name}) => html('option', {value: name, selected: name === preferred}, name)));
    this.picker.hidden = this.#views.length === 0;
    if (this.#views.length === 0) {
      this.element.replaceChildren(html('div', {class: 'card no-views'}, placeholder(
        'You have no views', 'Your credential is good, but none of your groups has a view. ' +
        'Ask the gateway’s operator for one.', button('Look again', () => this.#reloadViews()))));
      return;
    }
    this.element.replaceChildren(this.#schemaCard, this.#query.element, this.#answer.element);
    this.#openView();
  }

  #reloadViews() {
    this.#schemaRequest.run((signal) => this.#gateway.views(signal), (views) => {
      this.#views = views;
      this.#listViews(this.#select.value);
      this.focus();
    }, (problem) => this.element.replaceChildren(html('div', {class: 'card no-views'},
      problemNotice(problem, button('Try again', () => this.#reloadViews())))));
  }

  #openView() {
    const view = this.#views[this.#select.selectedIndex];
    this.#answer.clear();
    this.#query.setView(view, null);
    this.#schemaCard.replaceChildren(loading('Loading the view…'));
    this.#schemaRequest.run((signal) => this.#gateway.dtd(view.name, signal), (dtd) => {
      const schema = new Schema(dtd, view.root);
      this.#query.setView(view, schema);
      this.#schemaCard.replaceChildren(explorer(view, schema, (path) => this.#query.write(path)));
    }, (problem) => this.#schemaCard.replaceChildren(problemNotice(problem, problem.status === 404
      ? button('Reload my views', () => this.#reloadViews())
      : button('Try again', () => this.#openView()))));
  }

  /** @param {Question} question */
  #ask(question) {
    // A phone's keyboard would stay up, over the answer.
    const field = document.activeElement;
    if (isTouchScreen() && field instanceof HTMLTextAreaElement) field.blur();
    this.#answer.ask(question);
  }

  /** @param {Entry} entry */
  #recall(entry) {
    if (entry.view !== this.#select.value && this.#views.some(({name}) => name === entry.view)) {
      this.#select.value = entry.view;
      this.#openView();
    }
    this.#query.restore(entry);
    this.#query.focus();
  }
}
