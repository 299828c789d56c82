// Plays one scene: its views, the controls under them, and its misses.

/** At the normal speed a replay takes about this long, but a short one is not dragged out. */
const PLAYING_SECONDS = 12;
const LEAST_FRAMES_A_SECOND = 6;

class Player {
  /** @param {Recording} recording */
  constructor(recording) {
    this.recording = recording;
    this.scene = recording.scenes[0];
    this.view = this.scene.views[this.scene.firstView || 0];
    this.frame = 0;
    /** @type {Miss | undefined} */
    this.miss = undefined;
    /** @type {View['footers'][number] | undefined} */
    this.footer = undefined;
    /** The id of the animation's next turn, or 0. */
    this.playing = 0;
    this.screen = new Screenful();
    /** @type {{caption: HTMLElement, sentence: HTMLElement}[]} */
    this.panes = [];
    /** @type {((frame: number) => void) | undefined} */
    this.moveChartHead = undefined;
    this.scrubber = /** @type {HTMLInputElement} */ (byId('scrubber'));
    this.speed = /** @type {HTMLSelectElement} */ (byId('speed'));

    byId('first').addEventListener('click', () => this.goTo(0));
    byId('back').addEventListener('click', () => this.goTo(this.frame - 1));
    byId('play').addEventListener('click', () => this.setPlaying(!this.playing));
    byId('forward').addEventListener('click', () => this.goTo(this.frame + 1));
    byId('last').addEventListener('click', () => this.goTo(Infinity));
    this.scrubber.addEventListener('input', () => this.goTo(this.scrubber.valueAsNumber));
    matchMedia('(max-width: 640px)').addEventListener('change', () => this.layOut());
  }

  get lastFrame() {
    return this.scene.steps.length - 1;
  }

  /**
   * @param {Scene} scene
   * @param {number} frame
   * @param {boolean} explains Whether to tell of its misses.
   */
  open(scene, frame, explains = true) {
    this.setPlaying(false);
    this.scene = scene;
    this.view = scene.views.find((view) => view.name === this.view.name) || scene.views[0];
    this.frame = clamp(frame, 0, this.lastFrame);
    this.scrubber.max = String(this.lastFrame);
    const share = (/** @type {number} */ at) => `${(100 * at) / scene.steps.length}%`;
    const stops = scene.phases.map(({frame: from, colour}, at) => {
      const next = scene.phases[at + 1];
      return `${colour} ${share(from)} ${next ? share(next.frame) : '100%'}`;
    });
    this.scrubber.style.setProperty('--phases', stops.length > 0 ? `linear-gradient(90deg, ${stops.join()})` : '');
    setText('subject', scene.subject);
    setText('thinned', this.lastFrame < scene.lastStep
      ? `This replay holds ${formatCount(scene.steps.length)} of the ${formatCount(scene.lastStep + 1)} steps.`
      : '');
    this.listMisses(explains);
    this.layOut();
  }

  layOut() {
    const {view, scene} = this;
    fillSwitch('views', scene.views.map(({name}) => name), view.name, (name) => () => {
      this.view = scene.views.find((other) => other.name === name) || view;
      this.layOut();
    });
    const pictures = view.panes.map((pane) => new Picture(this.recording, pane));
    this.panes = pictures.map(() => ({caption: make('figcaption'), sentence: make('p')}));
    byId('panes').replaceChildren(...this.panes.map(
      ({caption, sentence}, at) => make('figure', caption, pictures[at].svg, sentence),
    ));
    this.screen.take(pictures);
    byId('transport').hidden = view.still || this.lastFrame === 0;
    this.layOutChart();
    this.draw();
  }

  /** @param {View['footers'][number]} footer */
  showFooter(footer) {
    if (footer === this.footer) return;
    this.footer = footer;
    byId('legend').replaceChildren(...footer.legend.map(({text, shape}) => {
      if (shape === undefined) return Object.assign(make('li', text), {className: 'muted'});
      const marker = makeMark(this.recording.shapes[shape], [shape, 0, 0, 0, 0]);
      return make('li', makeSvg('svg', {'viewBox': '-8 -8 16 16', 'aria-hidden': 'true'}, marker), text);
    }));
    setText('note', footer.note);
  }

  layOutChart() {
    byId('chart').replaceChildren();
    this.moveChartHead = undefined;
    if (!this.scene.chart || this.view.still) return;
    const picture = new Picture(this.recording, this.scene.chart);
    const {timeline, width} = picture.reel;
    if (!timeline) return;
    const {places, top, height, right} = timeline;
    const ahead = makeSvg('rect', {class: 'ahead', y: top, height});
    const head = makeSvg('rect', {class: 'head', y: top, height, width: 2});
    picture.show(0);
    picture.svg.append(ahead, head);
    byId('chart').append(picture.svg);
    this.moveChartHead = (frame) => {
      setAttributes(ahead, {x: places[frame], width: Math.max(right - places[frame], 0)});
      setAttributes(head, {x: places[frame] - 1});
    };
    const scrub = (/** @type {MouseEvent} */ event) => {
      const x = picture.placeOf(event).x * width;
      const frame = places.findIndex((place) => place >= x);
      this.goTo(frame < 0 ? Infinity : frame);
    };
    picture.svg.addEventListener('click', scrub);
    picture.svg.addEventListener('pointermove', (event) => event.buttons && scrub(event));
  }

  /** @param {boolean} explains */
  listMisses(explains) {
    const {misses, missed, warning} = this.scene;
    const listed = explains ? misses : [];
    [this.miss] = listed;
    byId('findings').hidden = this.recording.lessons.length > 0 && listed.length === 0;
    setText('parting', this.scene.parting || '');
    setText('warning', warning || '');
    const more = missed > listed.length ? `, of which these are the nearest ${formatCount(listed.length)}` : '';
    setText('misses-title', missed === 0
      ? `${this.scene.parting ? 'Our search' : 'This query'} misses nothing`
      : `${formatCount(missed)} missed ${missed === 1 ? 'match' : 'matches'}${more}`);
    const entries = listed.map((miss) => {
      const summary = make('summary', make('b', miss.title), ' ', miss.cause);
      const lost = makeButton('Where it was lost', () => this.showMiss(miss, miss.lost));
      const entry = make('details', summary, make('p', miss.sentence), make('p', miss.fix || ''), lost);
      entry.open = miss === this.miss;
      summary.addEventListener('click', () => {
        for (const other of entries) other.open = other.open && other === entry;
        this.showMiss(entry.open ? undefined : miss, Infinity);
      });
      lost.addEventListener('click', () => byId('screen').scrollIntoView({block: 'nearest'}));
      return entry;
    });
    byId('misses').replaceChildren(...entries);
  }

  /**
   * @param {Miss | undefined} miss
   * @param {number} frame
   */
  showMiss(miss, frame) {
    this.miss = miss;
    this.goTo(frame);
  }

  /** @param {number} frame */
  goTo(frame) {
    this.setPlaying(false);
    this.frame = clamp(frame, 0, this.lastFrame);
    this.draw();
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    cancelAnimationFrame(this.playing);
    this.playing = 0;
    byId('play').setAttribute('aria-pressed', String(playing));
    // A screen reader could not keep up.
    byId('sentence').setAttribute('aria-live', playing ? 'off' : 'polite');
    if (!playing) return;
    let place = this.frame === this.lastFrame ? 0 : this.frame;
    let before = performance.now();
    const turn = () => {
      const now = performance.now();
      const pace = Math.max(this.lastFrame / PLAYING_SECONDS, LEAST_FRAMES_A_SECOND) * Number(this.speed.value);
      // A tab that was out of sight goes on where it was.
      place += (pace * Math.min(now - before, 250)) / 1000;
      before = now;
      if (place >= this.lastFrame) return this.goTo(Infinity);
      if (this.frame !== Math.floor(place)) {
        this.frame = Math.floor(place);
        this.draw();
      }
      this.playing = requestAnimationFrame(turn);
      return undefined;
    };
    turn();
  }

  draw() {
    const {scene, view, frame, miss} = this;
    const ended = frame === this.lastFrame;
    let shown = frame;
    if (miss && miss.pictures && (ended || frame === miss.lost)) shown = miss.pictures[ended ? 0 : 1];
    if (view.still) shown = 0;
    for (const picture of this.screen.pictures) picture.show(shown);
    this.showFooter(view.footers[view.footerOf[shown]]);
    if (this.moveChartHead) this.moveChartHead(frame);
    hideTip();

    const sentences = view.still ? [] : scene.sentences[frame];
    const paired = this.panes.length > 1;
    this.panes.forEach(({caption, sentence}, at) => {
      const outcome = (!view.still && scene.outcomes[at]) || view.panes[at].title;
      // In a lesson the outcome waits for the last step, so that it gives no prediction away.
      const waits = !ended && this.recording.lessons.length > 0;
      caption.textContent = (paired ? `${'AB'.charAt(at)} · ` : '') + (waits ? outcome.split(':')[0] : outcome);
      sentence.textContent = paired ? sentences[at] || '' : '';
    });
    setText('sentence', paired ? '' : sentences[0] || '');
    const phase = scene.phases.filter((one) => one.frame <= frame).pop();
    const position = `${formatCount(scene.steps[frame])} of ${formatCount(scene.lastStep)}`;
    setText('position', phase && !paired ? `${phase.title} · ${position}` : `Step ${position}`);
    this.scrubber.value = String(frame);
    this.scrubber.setAttribute('aria-valuetext', `Step ${position}`);
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {(() => void) | undefined} What that key does, if anything.
   */
  actionOf(event) {
    const starts = this.scene.phases.map(({frame}) => frame);
    const later = event.shiftKey ? Math.min(...starts.filter((at) => at > this.frame)) : this.frame + 1;
    const earlier = event.shiftKey ? Math.max(...starts.filter((at) => at < this.frame)) : this.frame - 1;
    const {views} = this.scene;
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      ' ': () => this.setPlaying(!this.playing),
      'ArrowRight': () => this.goTo(later),
      'ArrowLeft': () => this.goTo(earlier),
      'Home': () => this.goTo(0),
      'End': () => this.goTo(Infinity),
      '+': () => this.screen.zoom(1.6),
      '=': () => this.screen.zoom(1.6),
      '-': () => this.screen.zoom(1 / 1.6),
      'f': () => this.screen.zoom(0),
      'v': () => {
        this.view = views[(views.indexOf(this.view) + 1) % views.length];
        this.layOut();
      },
    };
    return actions[event.key];
  }
}
