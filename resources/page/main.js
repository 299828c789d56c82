// Starts the page.

/**
 * Whether the control that has the focus needs this key itself.
 * @param {KeyboardEvent} event
 * @returns {boolean}
 */
function isTaken({target, key, ctrlKey, altKey, metaKey}) {
  if (ctrlKey || altKey || metaKey || target instanceof HTMLSelectElement) return true;
  return key === ' ' && target instanceof Element && target.matches('button, summary');
}

async function start() {
  const recording = await unpack(byId('recording').textContent || '');
  setText('title', recording.title);
  setText('remarks', recording.remarks);
  byId('main').hidden = false;
  const player = new Player(recording);
  const course = recording.lessons.length > 0 ? new Course(player) : undefined;
  if (!course) showRun(player, recording.scenes[0]);
  // A button that was clicked gives the space bar back to the replay.
  document.addEventListener('click', ({detail}) => {
    const focused = document.activeElement;
    if (detail > 0 && focused instanceof HTMLElement && focused.matches('button, summary')) focused.blur();
  });
  document.addEventListener('keydown', (event) => {
    const action = isTaken(event) ? undefined : (course && course.actionOf(event)) || player.actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  window.addEventListener('scroll', hideTip);
}

start().catch((/** @type {Error} */ error) => {
  setText('failure', `This page cannot be shown: ${error.message}.`);
  byId('failure').hidden = false;
});
