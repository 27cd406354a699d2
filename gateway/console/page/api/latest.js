import {Problem} from './problem.js';

/** A line of requests of which only the newest counts: the others are dropped, however they end. */
export class Latest {
  #controller = new AbortController();

  /**
   * @template T
   * @param {(signal: AbortSignal) => Promise<T>} request
   * @param {(result: T) => void} onResult
   * @param {(problem: Problem) => void} onProblem
   */
  async run(request, onResult, onProblem) {
    this.cancel();
    this.#controller = new AbortController();
    const {signal} = this.#controller;
    try {
      const result = await request(signal);
      if (!signal.aborted) onResult(result);
    } catch (error) {
      if (signal.aborted) return;
      onProblem(error instanceof Problem
        ? error : new Problem({code: 'bad_response', detail: String(error)}));
    }
  }

  cancel() {
    this.#controller.abort();
  }
}
