// Reads a DTD as the gateway writes it: declarations only, with no entities or comments.

/**
 * @typedef {{name: string, optional: boolean, repeats: boolean}} ChildUse
 * @typedef {{name: string, type: string, required: boolean}} Attribute
 *
 * @typedef {object} ElementType
 * @property {string} name
 * @property {string} model As declared.
 * @property {'elements' | 'text' | 'mixed' | 'empty' | 'any'} content
 * @property {ChildUse[]} children
 * @property {Attribute[]} attributes
 * @property {string[]} parents
 */

/** @typedef {Map<string, ChildUse>} Uses */

const DECLARATION = /<!(ELEMENT|ATTLIST) ([^ \n]+)[ \n]+([^>]*)>/g;

/**
 * @param {Uses[]} parts
 * @param {boolean} isChoice
 * @returns {Uses}
 */
function combined(parts, isChoice) {
  /** @type {Map<string, ChildUse[]>} */
  const byName = new Map();
  for (const use of parts.flatMap((part) => [...part.values()])) {
    byName.set(use.name, [...byName.get(use.name) ?? [], use]);
  }
  return new Map([...byName].map(([name, uses]) => [name, {
    name,
    optional: isChoice
      ? uses.length < parts.length || uses.some((use) => use.optional)
      : uses.every((use) => use.optional),
    repeats: uses.some((use) => use.repeats) || (!isChoice && uses.length > 1),
  }]));
}

/**
 * How often each name may occur in content that fits the model.
 * @param {string} model
 */
function childUses(model) {
  const newGroup = () => ({parts: /** @type {Uses[]} */ ([]), isChoice: false});
  const groups = [newGroup()];
  for (const [token] of model.matchAll(/[()|?*+]|[^()|?*+, ]+/g)) {
    const group = groups[groups.length - 1];
    if (token === '(') {
      groups.push(newGroup());
    } else if (token === ')') {
      groups.pop();
      groups[groups.length - 1].parts.push(combined(group.parts, group.isChoice));
    } else if (token === '|') {
      group.isChoice = true;
    } else if (token === '?' || token === '*' || token === '+') {
      for (const use of group.parts[group.parts.length - 1].values()) {
        use.optional ||= token !== '+';
        use.repeats ||= token !== '?';
      }
    } else {
      group.parts.push(new Map([[token, {name: token, optional: false, repeats: false}]]));
    }
  }
  return [...groups[0].parts[0].values()].filter(({name}) => name !== '#PCDATA');
}

/**
 * @param {string} name
 * @param {string} model
 * @returns {ElementType}
 */
function elementType(name, model) {
  const type = {name, model, children: [], attributes: [], parents: []};
  if (model === 'EMPTY') return {...type, content: 'empty'};
  if (model === 'ANY') return {...type, content: 'any'};
  const children = childUses(model);
  if (!model.includes('#PCDATA')) return {...type, children, content: 'elements'};
  return {...type, children, content: children.length > 0 ? 'mixed' : 'text'};
}

/**
 * @param {string} list What follows the element's name in an ATTLIST.
 * @returns {Attribute[]}
 */
function attributesOf(list) {
  return [...list.matchAll(/([^ \n]+) ([^#]+) #(REQUIRED|IMPLIED)/g)]
    .map(([, name, type, presence]) => ({name, type, required: presence === 'REQUIRED'}));
}

export class Schema {
  /** @type {Map<string, ElementType>} */
  types = new Map();

  /**
   * @param {string} dtd
   * @param {string} root
   */
  constructor(dtd, root) {
    this.dtd = dtd;
    for (const [, kind, name, rest] of dtd.matchAll(DECLARATION)) {
      if (kind === 'ELEMENT') this.types.set(name, elementType(name, rest));
      else this.type(name).attributes = attributesOf(rest);
    }
    for (const parent of this.types.values()) {
      for (const {name} of parent.children) this.type(name).parents.push(parent.name);
    }
    this.root = this.type(root);
  }

  /** @param {string} name */
  type(name) {
    const type = this.types.get(name);
    if (!type) throw new Error(`the DTD does not declare '${name}'`);
    return type;
  }
}

/** @param {ChildUse} use */
export function cardinality({optional, repeats}) {
  if (repeats) return optional ? '0..*' : '1..*';
  return optional ? '0..1' : '1';
}
