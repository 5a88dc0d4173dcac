// The data that the Java classes of sparksvi.internal.report write. This file is for readers and for the
// type checker. The other scripts are joined into one, in the order that Page gives.

/**
 * @typedef {object} ReportData
 * @property {string} title
 * @property {Fit} fit
 * @property {Setting[]} settings
 * @property {Factors} [factors]
 * @property {Galleries} [galleries] present if the rows are pictures
 */

/**
 * @typedef {object} Fit what the page reads of svi fit's summary, and of the facts that it adds
 * @property {string} model the name of its kind
 * @property {number} rows
 * @property {number} columns
 * @property {number} iterations
 * @property {boolean} converged
 * @property {"CONVERGED" | "MAX_ITER" | "ELBO_FELL" | "DISCARDED_GRADIENTS" | "DOUBTFUL"} stopReason
 * @property {string[]} warnings what went wrong, in sentences
 * @property {boolean} scheduled whether the fit was meant to take all its steps
 * @property {number} elbo
 * @property {number} fitSeconds
 * @property {number} medianStepSeconds
 * @property {number} batchFraction
 * @property {number} partitions
 * @property {string} kernels
 * @property {TracePoint[]} trace
 */

/** @typedef {[step: number, seconds: number, elbo: number]} TracePoint */
/** @typedef {{name: string, value: string, isDefault: boolean, doc: string}} Setting */

/**
 * @typedef {object} Factors
 * @property {boolean} named whether the columns have names
 * @property {boolean} counts whether shares and rows' strengths are parts of counts
 * @property {{width: number, factors: Factor[]}[]} layers from the bottom; largest factors first
 * @property {Record<number, {name: string, preview: string}>} [rows] by index in the input; a
 *     preview is a picture's URL or a few words
 */

/**
 * @typedef {object} Factor
 * @property {number} index
 * @property {number} share
 * @property {Part[]} parts columns, or above layer 0 the indexes of factors below
 * @property {string[]} [label] above layer 0, the columns that set it apart
 * @property {string} [direction] for binary data, the name of a Factor.Direction
 * @property {string} [picture]
 * @property {[row: number, strength: number][]} [rows]
 */

/** @typedef {[name: string, weight: number, stdDev: number]} Part */

/**
 * @typedef {object} Galleries
 * @property {number} height
 * @property {number} width
 * @property {string[]} draws
 * @property {{name: string, original: string, reconstruction: string}[]} reconstructions
 */

/**
 * A factor with its links, as the scripts make it.
 *
 * @typedef {Factor & {layer: number, title: string, words: string[], children: Link[],
 *     parents: Link[]}} FactorNode
 */

/** @typedef {{node: FactorNode, weight: number, stdDev: number}} Link */
/** @typedef {Node | string | false | undefined} Child */

// A mixed model's page, as MixedReport writes it.

/** @typedef {{name: string, mean: number, sd: number, q05: number, q95: number}} Quantity */

/** A place, a value there, and the ends of a range. @typedef {number[]} Ranged */

/**
 * One term's effects in one grouping.
 *
 * @typedef {object} Effects
 * @property {string} grouping
 * @property {string} term
 * @property {number} count
 * @property {Quantity[]} spread evenly spaced in rank, in falling order, as are the next two
 * @property {Quantity[]} highest
 * @property {Quantity[]} lowest
 */

/**
 * @typedef {object} Check
 * @property {number} rows
 * @property {string} response
 * @property {Ranged[]} calibration
 * @property {{width: number, points: Ranged[]}} [histogram]
 */

/**
 * @typedef {object} MixedData
 * @property {string} title
 * @property {string} formula
 * @property {string} family
 * @property {number} rows
 * @property {number} passes
 * @property {string[]} warnings
 * @property {string} table as `svi fit` prints it
 * @property {Quantity[]} coefficients
 * @property {Quantity[]} others
 * @property {Effects[]} effects
 * @property {Check} [check]
 */
