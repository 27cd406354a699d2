// Views and sources that are hard on a console.

/**
 * @param {number} count
 * @param {(index: number) => string} write
 */
const each = (count, write) => Array.from({length: count}, (_, index) => write(index));

export const MARKUP = '<img src=x onerror="console.log(1)"><script>console.log(2)</script>&amp;';
export const MARKUP_VIEW_NAME = '<img src=x onerror="console.log(0)"> it\'s 100% #1?';
const ESCAPED = MARKUP.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');

/** Its names are those of HTML and of JavaScript's own properties, and its data is markup. */
const MARKUP_VIEW = {
  dtd: `<!ELEMENT html (script*, __proto__?, 病院?, body)>
        <!ELEMENT script (#PCDATA)> <!ATTLIST script onload CDATA #IMPLIED>
        <!ELEMENT __proto__ (#PCDATA)> <!ELEMENT 病院 (#PCDATA)> <!ELEMENT body ANY>`,
  xml: `<html><script onload="${ESCAPED}">${ESCAPED}</script><__proto__>p</__proto__><病院>😀</病院>
        <body><img xmlns="http://www.w3.org/1999/xhtml"
        src="x" onerror="console.log(3)"/></body></html>`,
};

const NAMESPACED_VIEW = {
  dtd: `<?view namespace "urn:books" ?> <?view namespace dc = "urn:dc" ?>
        <!ELEMENT shelf (book+)> <!ELEMENT book (dc:title, extra?)>
        <!ATTLIST book xml:lang CDATA #IMPLIED>
        <!ELEMENT dc:title (#PCDATA)> <!ELEMENT extra ANY>`,
  xml: `<shelf xmlns="urn:books" xmlns:d="urn:dc"><book xml:lang="en"><d:title>Tea</d:title>
        <extra><o:isbn xmlns:o="urn:other">42</o:isbn></extra></book></shelf>`,
};

/** 300 types: 60 under the root, and each of the rest under several others, with cycles. */
const WIDE_VIEW = {
  dtd: [
    `<!ELEMENT t0 (${each(60, (n) => `t${n + 1}`).join(' | ')})*>`,
    ...each(299, (n) => `<!ELEMENT t${n + 1} (#PCDATA | ${
      each(20, (k) => `t${(n + k * 3) % 299 + 1}`).join(' | ')})*>
      <!ATTLIST t${n + 1} a${n + 1} CDATA #IMPLIED>`),
  ].join('\n'),
  xml: '<t0><t60><t117><t174><t231><t288>deep</t288></t231></t174></t117></t60></t0>',
};

/** 20,000 rows, and a text that is too large to show. */
const LONG_VIEW = {
  dtd: `<!ELEMENT all (rows, blob)> <!ELEMENT rows (row*)> <!ELEMENT blob (#PCDATA)>
        <!ELEMENT row (name)> <!ATTLIST row n CDATA #REQUIRED> <!ELEMENT name (#PCDATA)>`,
  xml: `<all><rows>${each(20000, (n) => `<row n="${n + 1}"><name>r${n + 1}</name></row>`).join('')
  }</rows><blob>${'x'.repeat(9_000_000)}</blob></all>`,
};

/** @param {import('./site.js').Site} site */
export function addViews(site) {
  site.addView(MARKUP_VIEW_NAME, MARKUP_VIEW);
  site.addView('books', NAMESPACED_VIEW);
  site.addView('wide', WIDE_VIEW);
  site.addView('long', LONG_VIEW);
  site.user('add', 'tester', '--group', 'testers');
  site.user('add', 'wardless', '--group', 'nurses');
  site.user('add', 'outsider', '--group', 'visitors');
}
