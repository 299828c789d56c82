// Small helpers. Recorded text enters the page only as text, never as markup.

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page lacks its part "${id}"`);
  return found;
}

/**
 * @param {string} id
 * @param {string} text
 */
function setText(id, text) {
  byId(id).textContent = text;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/**
 * @param {string} text
 * @param {() => void} action
 * @returns {HTMLButtonElement}
 */
function makeButton(text, action) {
  const button = make('button', text);
  button.addEventListener('click', action);
  return button;
}

/**
 * @param {Element} element
 * @param {Record<string, string | number>} attributes
 */
function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 * @returns {SVGElement}
 */
function makeSvg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/**
 * A row of buttons of which one is down. With one name there is nothing to choose, and no row.
 * @param {string} id
 * @param {string[]} names
 * @param {string} current
 * @param {(name: string) => (() => void) | undefined} actionOf Nothing for a name that is not on offer.
 */
function fillSwitch(id, names, current, actionOf) {
  const row = byId(id);
  const hadFocus = row.contains(document.activeElement);
  row.replaceChildren();
  for (const name of names.length > 1 ? names : []) {
    const action = actionOf(name);
    const button = action ? makeButton(name, action) : make('button', name);
    button.disabled = !action;
    if (!action) button.title = 'This run was not recorded';
    button.setAttribute('aria-pressed', String(name === current));
    row.append(button);
    if (hadFocus && name === current) button.focus();
  }
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 * @returns {number}
 */
function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}

/**
 * @param {number} count
 * @returns {string}
 */
function formatCount(count) {
  return count.toLocaleString('en-US');
}
