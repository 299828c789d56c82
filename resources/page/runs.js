// The switches between the recorded runs of one query.

/**
 * @param {Player} player
 * @param {Scene} current
 */
function showRun(player, current) {
  const {scenes} = player.recording;
  const actionFor = (/** @type {Partial<Scene>} */ change) => {
    const {method, threshold} = {...current, ...change};
    const wanted = scenes.find((scene) => scene.method === method && scene.threshold === threshold);
    return wanted && (() => showRun(player, wanted));
  };
  const methods = new Set(scenes.map((scene) => scene.method || ''));
  fillSwitch('methods', [...methods], current.method || '', (method) => actionFor({method}));
  const valueOf = (/** @type {string} */ text) => Number(text.replace(/,/g, ''));
  const thresholds = [...new Set(scenes.map((scene) => scene.threshold || ''))];
  thresholds.sort((one, other) => valueOf(one) - valueOf(other));
  fillSwitch('thresholds', thresholds, current.threshold || '', (threshold) => actionFor({threshold}));
  player.open(current, current.start);
}
