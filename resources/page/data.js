'use strict';
// What the program records for this page. A frame is one picture: first come those of the steps,
// and then those of the misses.

/**
 * An SVG element: its tag, attributes and text, and whether it keeps its size under a zoom.
 * @typedef {[string, Record<string, string>, string, boolean]} Shape
 */

/**
 * A hover text, whose first line is a heading, and perhaps a picture.
 * @typedef {[string, string?]} Card
 */

/**
 * One view at one size. A mark is a shape's number (or -1 less a card's), its x and y, the x and y
 * of a line's other end, all in quarters of a pixel, and then for each stretch of frames in which
 * it shows the first and the one after the last.
 * @typedef {object} Reel
 * @property {number} width
 * @property {number} height
 * @property {number[][]} marks
 * @property {{places: number[], top: number, height: number, right: number}} [timeline]
 *   For a chart against the step: the x of each frame, and the plot.
 */

/** @typedef {{title: string, reels: Reel[]}} Pane */

/**
 * @typedef {object} View
 * @property {string} name
 * @property {Pane[]} panes
 * @property {{legend: {text: string, shape?: number}[], note: string}[]} footers
 * @property {number[]} footerOf For each frame.
 * @property {boolean} still It has one frame, which stands for all.
 */

/**
 * @typedef {object} Miss
 * @property {string} title
 * @property {string} cause
 * @property {string} sentence
 * @property {number} lost The frame of the step that lost it.
 * @property {[number, number]} [pictures] Frames with the way to it: at the end, and at that step.
 * @property {string} [fix]
 */

/**
 * One replay.
 * @typedef {object} Scene
 * @property {string} subject
 * @property {string[]} outcomes For each pane.
 * @property {number[]} steps For each frame.
 * @property {number} lastStep
 * @property {number} start A frame.
 * @property {string[][]} sentences For each frame and pane.
 * @property {{frame: number, title: string, colour: string}[]} phases
 * @property {View[]} views
 * @property {number} [firstView]
 * @property {Pane} [chart]
 * @property {Miss[]} misses
 * @property {number} missed How many there are in all.
 * @property {string} [method]
 * @property {string} [threshold]
 * @property {string} [warning]
 * @property {string} [parting] Where a brought trace leaves ours.
 */

/**
 * @typedef {object} LessonStep
 * @property {number} scene
 * @property {number} start A frame.
 * @property {boolean} plays
 * @property {string} question
 * @property {{text: string, right: boolean}[]} choices
 * @property {string} text
 * @property {string} doubts
 */

/**
 * @typedef {object} Recording
 * @property {string} title
 * @property {string} remarks
 * @property {Shape[]} shapes
 * @property {Card[]} cards
 * @property {Scene[]} scenes
 * @property {{title: string, steps: LessonStep[]}[]} lessons
 */

/**
 * @param {string} packed JSON, deflated and in Base64.
 * @returns {Promise<Recording>}
 */
async function unpack(packed) {
  /** @type {(new (format: string) => TransformStream) | undefined} */
  const Inflater = Reflect.get(window, 'DecompressionStream');
  if (!Inflater) throw new Error('it needs a browser of 2023 or later');
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new Inflater('deflate'));
  return new Response(stream).json();
}
