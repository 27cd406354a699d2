/** @param {string} text */
const shellWord = (text) => `'${text.replaceAll('\'', '\'\\\'\'')}'`;

/**
 * Escapes what a terminal would obey or hide, and JSON.stringify lets through.
 * @param {string} json
 */
function visible(json) {
  /** @param {string} unit */
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return json.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (c) => c.split('').map(escaped).join(''));
}

/**
 * A command for a POSIX shell, which takes the credential from the environment.
 * @param {URL} url
 * @param {string} body JSON.
 * @param {boolean} usesCertificate
 */
export function curlCommand(url, body, usesCertificate) {
  return [
    `curl ${shellWord(url.href)}`,
    usesCertificate
      ? '--cert "$CLIENT_CERT" --key "$CLIENT_KEY"' : '-H "Authorization: Bearer $VIEWGATE_TOKEN"',
    '-H \'Content-Type: application/json\'',
    `--data-raw ${shellWord(visible(body))}`,
  ].join(' \\\n  ');
}
