/** Why a request has no answer: the gateway's refusal, or a failure on the way. */
export class Problem extends Error {
  /**
   * @param {object} parts
   * @param {string} parts.code One of the API's, or `network`, `bad_response`, `too_large_to_show`.
   * @param {string} parts.detail
   * @param {number} [parts.status]
   * @param {string} [parts.hint]
   * @param {number} [parts.position] In code points of the query.
   * @param {number} [parts.retryAfter] In seconds.
   * @param {string} [parts.requestId]
   */
  constructor({code, detail, status = 0, hint = '', position, retryAfter = 0, requestId = ''}) {
    super(detail);
    this.code = code;
    this.status = status;
    this.hint = hint;
    this.position = position;
    this.retryAfter = retryAfter;
    this.requestId = requestId;
  }

  /** Whether the same request may well succeed later. */
  get isPassing() {
    return this.status === 429 || this.status >= 500 ||
      this.code === 'network' || this.code === 'bad_response';
  }
}

/**
 * @param {Response} response One that is not a success. It may be a proxy's.
 * @returns {Promise<Problem>}
 */
export async function problemOf(response) {
  const {status, headers} = response;
  /** @type {{code: string, detail: string, hint?: string, position?: number}} */
  const told = headers.get('Content-Type') === 'application/problem+json'
    ? await response.json()
    : {code: 'bad_response', detail: `something on the way answered with status ${status}`};
  return new Problem({
    ...told,
    status,
    retryAfter: Number(headers.get('Retry-After')) || 0,
    requestId: headers.get('X-Request-Id') ?? '',
  });
}
