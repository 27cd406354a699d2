// Tells whether two credentials are plainly one caller's. The API names no caller, so the
// credentials are all there is to go by.

/**
 * @param {string} credential
 * @returns {string | null} A JWT's issuer and subject, together; null for any other credential.
 */
function subjectOf(credential) {
  const parts = credential.split('.');
  if (parts.length !== 3) return null;
  try {
    const payload = atob(parts[1].replaceAll('-', '+').replaceAll('_', '/'));
    const bytes = Uint8Array.from(payload, (byte) => byte.charCodeAt(0));
    const {iss, sub} = JSON.parse(new TextDecoder('utf-8', {fatal: true}).decode(bytes));
    return typeof iss === 'string' && typeof sub === 'string' ? JSON.stringify([iss, sub]) : null;
  } catch {
    return null;
  }
}

/**
 * No signature is checked here, so the gateway must have accepted each credential.
 * @param {string | null} earlier Null is a client certificate: a page cannot see whose it is.
 * @param {string | null} later
 */
export function isSameCaller(earlier, later) {
  if (earlier === null || later === null) return false;
  const subject = subjectOf(earlier);
  return subject === null ? earlier === later : subject === subjectOf(later);
}
