// An identity provider that is just a key, which the gateway reads from a file.

/** @import {Site} from './site.js' */

import {generateKeyPairSync, sign} from 'node:crypto';

const ISSUER = 'https://idp.example';

/** @param {object} part */
const encoded = (part) => Buffer.from(JSON.stringify(part)).toString('base64url');

/**
 * Has the gateway trust a new key, and so refuse every earlier token.
 * @param {Site} site
 * @returns {Promise<(subject: string) => string>} Makes a researcher's token.
 */
export async function trustNewKey(site) {
  const {publicKey, privateKey} = generateKeyPairSync('ed25519');
  site.write('jwks.json', JSON.stringify({keys: [publicKey.export({format: 'jwk'})]}));
  if (!site.read('viewgate.yaml').includes(ISSUER)) {
    site.configure('auth:',
      `auth:\n  jwt: {issuer: "${ISSUER}", audience: viewgate, jwks_file: jwks.json}`);
  }
  await site.reload();
  return (sub) => {
    const exp = Math.floor(Date.now() / 1000) + 3600;
    const claims = {iss: ISSUER, aud: 'viewgate', sub, exp, groups: ['researchers']};
    const signed = `${encoded({alg: 'EdDSA'})}.${encoded(claims)}`;
    return `${signed}.${sign(null, Buffer.from(signed), privateKey).toString('base64url')}`;
  };
}
