// The server's answers. Lengths are in mm, times in ms and potentials in µV.

/** @typedef {{low: number, high: number}} Range */
/** @typedef {Range & {value: number}} Estimate */

/** @typedef {Range & {name: string, unit: string, meaning: string, step: number, usual: number}} Slider */
/** @typedef {{name: string, changes: Record<string, number>}} Preset */
/** @typedef {{name: string, parameters: Slider[], conditions: Slider[], presets: Preset[]}} Size */
/** @typedef {{sizes: Size[], start: string, maxUpload: number}} Menu */

/** @typedef {{first: number, step: number, positions: number, start: number, rate: number, samples: number}} Grid */
/** @typedef {{x: number, y: number, z: number, velocity: number, arrival: number}} Fibre */
/** @typedef {Estimate & {name: string, unit: string, trained: Range, truth?: number, blind: boolean}} Interval */

/**
 * @typedef {object} Frame
 * @property {Grid} grid
 * @property {Float32Array} values a row for each sample, with the physical sign
 * @property {Range} window the times of the signal
 * @property {number} peak
 * @property {number} noise
 * @property {Range[]} [fractions] along the corridor
 * @property {number} crossSection
 * @property {{sign: number, times: number[], positions: number[]}[]} [trajectories]
 * @property {boolean} crowded whether other units fire
 * @property {{x: number, y: number, radius: number}} [territory]
 * @property {Fibre[]} [fibres]
 * @property {Estimation} estimate
 * @property {string[]} [warnings]
 * @property {string[]} commands
 */

/**
 * @typedef {object} Estimation
 * @property {Interval[]} [intervals]
 * @property {boolean} outOfRange
 * @property {string[]} [warnings]
 * @property {string[]} [notes]
 * @property {boolean} pending
 * @property {string} [fault]
 */

/** @typedef {{stage: string, done: number, total: number, pending: number}} Progress */

/**
 * @typedef {object} FittedFibre
 * @property {Estimate} x
 * @property {Estimate} y
 * @property {boolean} resolved
 * @property {boolean} either_side
 * @property {{major: number, minor: number, angle: number}} ellipse
 */

/** @typedef {{summary: string, explained: boolean, fibres?: FittedFibre[], warnings?: string[]}} Reconstruction */

// What the figures share.

/**
 * @typedef {object} View
 * @property {Frame} frame
 * @property {Range} times
 * @property {number} amplitude at the ends of the scale
 * @property {number} reach of the cross-section from the corridor's middle
 * @property {number} position the index of the trace that is shown
 * @property {number} [time] under the pointer
 * @property {number} [fibre] the index of the one that is picked
 * @property {Reconstruction} [reconstruction]
 */

/** @typedef {{context: CanvasRenderingContext2D, width: number, height: number}} Surface in CSS pixels */
/** @typedef {(surface: Surface, view: View) => void} Painter */
