// One reel on the screen: its marks at a frame, its hover texts, and the part that is in sight.

const QUARTERS = 4;
const MOST_ZOOM = 8;

/**
 * How far in, and where the middle of the sight is as a share of the picture. Panes share one.
 * @typedef {{zoom: number, x: number, y: number}} Sight
 */

/**
 * @param {number[]} mark
 * @param {number} frame
 * @returns {boolean}
 */
function showsIn(mark, frame) {
  for (let at = 5; at < mark.length && mark[at] <= frame; at += 2) {
    if (frame < mark[at + 1]) return true;
  }
  return false;
}

/**
 * @param {Shape} shape
 * @param {number[]} mark
 * @returns {SVGElement}
 */
function makeMark([tag, attributes, text, pinned], mark) {
  const element = makeSvg(tag, attributes, text);
  const [x1, y1, x2, y2] = mark.slice(1, 5).map((place) => place / QUARTERS);
  if (tag === 'line') setAttributes(element, {x1, y1, x2, y2});
  // The style's transform takes the place of the attribute's, which only ever turns a text.
  const turn = attributes.transform ? ` rotate(${parseFloat(attributes.transform.slice('rotate('.length))}deg)` : '';
  if (pinned) element.style.transform = `translate(${x1}px, ${y1}px) scale(var(--shrink, 1))${turn}`;
  else element.classList.add('plane');
  return element;
}

function hideTip() {
  byId('tip').hidden = true;
}

/**
 * @param {Card} card
 * @param {MouseEvent} pointer
 */
function showTip([text, address], pointer) {
  const tip = byId('tip');
  const [heading, ...lines] = text.split('\n');
  tip.replaceChildren(make('span', make('b', heading), lines.join('\n')));
  if (address) tip.prepend(Object.assign(make('img'), {src: address, alt: ''}));
  tip.hidden = false;
  // Above the pointer if it can be, where no finger hides it.
  const above = pointer.clientY - tip.offsetHeight - 14;
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  tip.style.left = `${clamp(pointer.clientX + 12, 4, room)}px`;
  tip.style.top = `${above > 0 ? above : pointer.clientY + 20}px`;
}

class Picture {
  /**
   * @param {Recording} recording
   * @param {Pane} pane
   */
  constructor(recording, pane) {
    this.recording = recording;
    const phone = document.documentElement.clientWidth <= 640;
    this.reel = pane.reels[phone ? pane.reels.length - 1 : 0];
    this.frame = 0;
    /** @type {Sight} */
    this.sight = {zoom: 1, x: 0.5, y: 0.5};
    this.spots = this.reel.marks.filter((mark) => mark[0] < 0);
    this.marks = this.reel.marks.filter((mark) => mark[0] >= 0);
    /**
     * Each is made when it first shows.
     * @type {(SVGElement | undefined)[]}
     */
    this.elements = this.marks.map(() => undefined);
    this.plane = makeSvg('g', {});
    const {width, height} = this.reel;
    this.svg = makeSvg(
      'svg',
      {'class': 'picture', 'viewBox': `0 0 ${width} ${height}`, 'role': 'img', 'aria-label': pane.title},
      this.plane,
    );
    this.svg.style.setProperty('--aspect', String(width / height));
    this.svg.addEventListener('pointermove', (event) => (event.buttons ? hideTip() : this.point(event)));
    // A finger has no hovering, so it taps.
    this.svg.addEventListener('click', (event) => this.point(event));
    this.svg.addEventListener('pointerleave', hideTip);
  }

  /** @param {number} frame */
  show(frame) {
    this.frame = frame;
    /** @type {SVGElement | null} */
    let over = null;
    for (let at = this.marks.length - 1; at >= 0; --at) {
      const mark = this.marks[at];
      const known = this.elements[at];
      if (showsIn(mark, frame)) {
        const element = known || makeMark(this.recording.shapes[mark[0]], mark);
        this.elements[at] = element;
        if (!element.parentNode) this.plane.insertBefore(element, over);
        over = element;
      } else if (known) {
        known.remove();
      }
    }
  }

  /** @param {Sight} sight */
  look(sight) {
    this.sight = sight;
    const {zoom} = sight;
    const left = this.reel.width * (0.5 - sight.x * zoom);
    const top = this.reel.height * (0.5 - sight.y * zoom);
    this.plane.setAttribute('transform', `translate(${left} ${top}) scale(${zoom})`);
    this.plane.style.setProperty('--shrink', String(1 / zoom));
    this.svg.classList.toggle('zoomed', zoom > 1);
  }

  /**
   * What lies under the pointer, as shares of the whole picture.
   * @param {MouseEvent} pointer
   * @returns {{x: number, y: number}}
   */
  placeOf(pointer) {
    const box = this.svg.getBoundingClientRect();
    const {zoom, x, y} = this.sight;
    return {
      x: x + ((pointer.clientX - box.left) / box.width - 0.5) / zoom,
      y: y + ((pointer.clientY - box.top) / box.height - 0.5) / zoom,
    };
  }

  /** @param {MouseEvent} pointer */
  point(pointer) {
    const {x, y} = this.placeOf(pointer);
    const reach = matchMedia('(pointer: coarse)').matches ? 20 : 10;
    let least = reach / this.sight.zoom;
    /** @type {Card | undefined} */
    let card;
    for (const spot of this.spots) {
      const gap = Math.hypot(spot[1] / QUARTERS - x * this.reel.width, spot[2] / QUARTERS - y * this.reel.height);
      if (gap > least || !showsIn(spot, this.frame)) continue;
      least = gap;
      card = this.recording.cards[-1 - spot[0]];
    }
    if (card) showTip(card, pointer);
    else hideTip();
  }
}

/** The pictures of one view, which zoom and move together. */
class Screenful {
  constructor() {
    /** @type {Picture[]} */
    this.pictures = [];
    /** @type {Sight} */
    this.sight = {zoom: 1, x: 0.5, y: 0.5};
    byId('zoom-in').addEventListener('click', () => this.zoom(1.6));
    byId('zoom-out').addEventListener('click', () => this.zoom(1 / 1.6));
  }

  /** @param {Picture[]} pictures */
  take(pictures) {
    this.pictures = pictures;
    for (const picture of pictures) this.listen(picture);
    this.look({zoom: 1, x: 0.5, y: 0.5});
  }

  /**
   * @param {number} factor
   * @param {{x: number, y: number}} anchor It stays where it is.
   */
  zoom(factor, anchor = this.sight) {
    const zoom = clamp(this.sight.zoom * factor, 1, MOST_ZOOM);
    const kept = this.sight.zoom / zoom;
    const {x, y} = anchor;
    this.look({zoom, x: x + (this.sight.x - x) * kept, y: y + (this.sight.y - y) * kept});
  }

  /** @param {Sight} sight */
  look({zoom, x, y}) {
    const half = 0.5 / zoom;
    this.sight = {zoom, x: clamp(x, half, 1 - half), y: clamp(y, half, 1 - half)};
    for (const picture of this.pictures) picture.look(this.sight);
    byId('zoom-out').toggleAttribute('disabled', zoom === 1);
    hideTip();
  }

  /** @param {Picture} picture */
  listen(picture) {
    let held = {x: 0, y: 0};
    picture.svg.addEventListener('pointerdown', (event) => {
      held = picture.placeOf(event);
    });
    picture.svg.addEventListener('pointermove', (event) => {
      if (!event.buttons || !event.isPrimary || this.sight.zoom === 1) return;
      const now = picture.placeOf(event);
      this.look({zoom: this.sight.zoom, x: this.sight.x + held.x - now.x, y: this.sight.y + held.y - now.y});
    });
    picture.svg.addEventListener('dblclick', (event) => this.zoom(2, picture.placeOf(event)));
    // The plain wheel scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl.
    picture.svg.addEventListener('wheel', (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100), picture.placeOf(event));
    }, {passive: false});
  }
}
