// Leads through lessons. The address ends in the place, such as #3.2, so that it can be linked to.

class Course {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.lessons = player.recording.lessons;
    this.lesson = 0;
    this.step = 0;
    /** Whether the step's question still waits for its answer. */
    this.asking = false;
    this.chooser = /** @type {HTMLSelectElement} */ (byId('lessons'));
    this.chooser.append(...this.lessons.map(({title}, at) => make('option', `${at + 1}. ${title}`)));
    this.chooser.hidden = this.lessons.length === 1;
    this.chooser.addEventListener('change', () => this.goTo(this.chooser.selectedIndex, 0));
    byId('lesson-back').addEventListener('click', () => this.goBack());
    byId('lesson-next').addEventListener('click', () => this.goOn());
    byId('lesson').hidden = false;
    window.addEventListener('hashchange', () => this.followAddress());
    this.followAddress();
  }

  get steps() {
    return this.lessons[this.lesson].steps;
  }

  followAddress() {
    const [lesson, step] = location.hash.slice(1).split('.').map((part) => parseInt(part, 10) - 1);
    this.goTo(lesson || 0, step || 0);
  }

  /**
   * @param {number} lesson
   * @param {number} step
   */
  goTo(lesson, step) {
    this.lesson = clamp(lesson, 0, this.lessons.length - 1);
    this.step = clamp(step, 0, this.steps.length - 1);
    this.asking = this.steps[this.step].question !== '';
    this.show(undefined);
    // A page inside another, as in a notebook, has no address of its own.
    if (window === window.top) history.replaceState(null, '', `#${this.lesson + 1}.${this.step + 1}`);
  }

  goBack() {
    if (this.step > 0) this.goTo(this.lesson, this.step - 1);
    else if (this.lesson > 0) this.goTo(this.lesson - 1, Infinity);
  }

  goOn() {
    if (this.asking) this.answer(undefined);
    else if (this.step + 1 < this.steps.length) this.goTo(this.lesson, this.step + 1);
    else this.goTo((this.lesson + 1) % this.lessons.length, 0);
  }

  /** @param {number | undefined} choice */
  answer(choice) {
    this.asking = false;
    this.show(choice);
  }

  /**
   * @param {number | undefined} choice
   * @returns {string}
   */
  verdictOn(choice) {
    const {choices} = this.steps[this.step];
    if (choice !== undefined && choices[choice].right) return `✓ Right: ${choices[choice].text}.`;
    const right = choices.find((one) => one.right);
    if (!right) return 'The run fits none of the choices.';
    return `${choice === undefined ? '' : '✗ Not this time. '}The run says: ${right.text}.`;
  }

  /** @param {number | undefined} choice */
  show(choice) {
    const {asking} = this;
    const step = this.steps[this.step];
    this.chooser.selectedIndex = this.lesson;
    setText('lesson-position', `Step ${this.step + 1} of ${this.steps.length}${asking ? ' · Predict, then run' : ''}`);
    setText('question', step.question);
    const choices = asking ? step.choices : [];
    byId('choices').replaceChildren(...choices.map(({text}, at) => makeButton(text, () => this.answer(at))));
    setText('verdict', asking || !step.question ? '' : this.verdictOn(choice));
    byId('verdict').classList.toggle('right', choice !== undefined && step.choices[choice].right);
    setText('lesson-text', asking ? '' : step.text);
    setText('doubts', asking || !step.doubts ? '' : `This run does not bear out: ${step.doubts}`);
    byId('lesson-back').toggleAttribute('disabled', this.lesson === 0 && this.step === 0);
    const onward = this.lesson + 1 < this.lessons.length ? 'Next lesson' : 'Start over';
    const next = this.step + 1 < this.steps.length ? 'Next' : onward;
    setText('lesson-next', asking ? 'Just run it' : next);

    // Until the question is answered, the step before stays on show.
    const staged = asking ? this.steps[Math.max(this.step - 1, 0)] : step;
    const plays = staged.plays && !asking && !matchMedia('(prefers-reduced-motion: reduce)').matches;
    const start = staged.plays && !plays ? Infinity : staged.start;
    this.player.open(this.player.recording.scenes[staged.scene], start, !asking);
    if (plays) this.player.setPlaying(true);
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {(() => void) | undefined} What that key does, if anything.
   */
  actionOf({key}) {
    if (key === 'PageDown') return () => this.goOn();
    if (key === 'PageUp') return () => this.goBack();
    const choice = Number(key) - 1;
    return this.asking && this.steps[this.step].choices[choice] ? () => this.answer(choice) : undefined;
  }
}
