/** The shapes of the data that payload.py sends and of the state that the plots draw. This file holds no code. */

/**
 * @typedef {[number, number, number, number]} Window  left, right, bottom, top, in the plane's units
 * @typedef {{x: number, y: number, width: number, height: number}} Box  in pixels
 * @typedef {Record<string, string>} Keys  settings as texts, as in a link
 * @typedef {{window: Window, levels: number[], outlines: Float32Array[], note: string}} Field  contours, as fractions
 *   of the window
 * @typedef {{column: string, bound: ?number, premise: string, hypotheses: string, verdict: string, conclusion: string}} Check
 * @typedef {Record<string, Record<string, ArrayLike<number>>>} Counts  by slider and row, the iterations at each stop
 *
 * @typedef {object} Run
 * @property {string} method  its name, which no other row has
 * @property {string} title  the same without its settings
 * @property {string} differences  what it does not share with the other rows
 * @property {string} spelling
 * @property {string} givenName
 * @property {string} ownSearch
 * @property {{colour: string, dash: string, marker: string}} style
 * @property {boolean} hybrid  whether it is HCDHZ, whose β is a median
 * @property {boolean} hasTheta
 * @property {string[]} coefficients  those of tau, beta and gamma that its rule makes
 * @property {string} model  the matrix before g in its direction, as text; empty if there is none
 * @property {number} firstRestart
 * @property {Float64Array} models  for the first iterates, the move to the model's minimum and two half-axes
 * @property {boolean} recorded  false for SciPy's methods, of which only the path is known
 * @property {{search: string, sigma?: number, delta?: number, restart?: ?number}} settings  those that apply to it
 * @property {number} steps
 * @property {number} searches  one more than steps where a last search accepted nothing
 * @property {boolean} converged
 * @property {boolean} runsAway  whether a fixed step threw it out
 * @property {boolean} cut  whether the run has more steps than were sent
 * @property {?number} needed  the whole run's steps, if it converged
 * @property {string} outcome
 * @property {string} ending  the kind of its end point, in a word or two
 * @property {string[]} score  the scoreboard's cells
 * @property {Check[]} checks
 * @property {[number, number]} best
 * @property {Float64Array} f  this and the next six have one entry, or one (u, v) pair, an iterate
 * @property {Float64Array} gradNorm
 * @property {Float64Array} path
 * @property {Float64Array} gradients
 * @property {Float64Array} directions
 * @property {Float64Array} radii
 * @property {Float64Array} allowedRises  how far above f the line of sufficient decrease begins
 * @property {Object<string, Float64Array>} columns  entry k − 1 belongs to step k
 * @property {Float64Array} trials  α, φ, φ′ and the verdict of every trial
 * @property {Float64Array} firstTrials  where each search begins among the trials
 * @property {Float64Array} reach
 * @property {number} samples
 * @property {Float32Array} curveRises  φ(α) − φ(0) over |φ′(0)| × reach, `samples` a step
 * @property {Float64Array} wolfe  the step (from 0), least α and greatest α of every acceptable interval
 * @property {Float64Array} frameSteps
 * @property {Float32Array} frames
 *
 * @typedef {object} Data
 * @property {Run[]} runs
 * @property {number} gtol
 * @property {string} norm  of the stopping test: 2 or ∞
 * @property {string[]} notes
 * @property {string} news  how the runs ended, where they ended well
 * @property {string} warning
 * @property {?string} suitedTolerance  offered where the scale of f ended runs too early, or kept them from ending
 * @property {string} facts  the start and the settings in one line
 * @property {string} heading  what is minimised, as plain text
 * @property {{offered: {name: string, label: string}[], chosen: string, data: any}} view  from views.py
 * @property {Record<string, Record<string, number>>} codes  the solver's enums
 * @property {Object<string, string>} colours  of HZ, CD and HS, whether or not they run
 * @property {string} link
 * @property {boolean} interpreted  whether the interpreted engine stood in for one that was compiling
 * @property {Keys} keys
 * @property {import("./sliders/sliders.js").SlidersData} sliders
 * @property {string} subject  changes with the function, but not with its constants
 * @property {string} frame  changes with the plane
 * @property {string} slice  changes with the contours
 * @property {number} n
 * @property {[string, string]} labels
 * @property {Window} window
 * @property {boolean} equalScales
 * @property {Field[]} fields
 * @property {Field} [field]  in place of `fields`, while a constant is not the one that they were made for
 * @property {?{start: number[], axes: number[][]}} mover
 * @property {?{data: object[], layout: object}} surface
 * @property {?Cue} cue
 *
 * @typedef {object} Cue  as in cue.py
 * @property {string} title
 * @property {number} number
 * @property {number} count
 * @property {string} text
 * @property {string} question
 * @property {string} answer
 * @property {string} tab
 * @property {?Window} window
 * @property {?number} until
 *
 * @typedef {object} Host  what holds the player: the dashboard, the site or a take-home page
 * @property {(route: string, question: any, signal?: AbortSignal) => Promise<any>} answer  null where it has none
 * @property {(keys: Keys) => void} commit  the host then loads the changed scene
 * @property {(number: number) => void} turn  go to a stage of the lesson
 *
 * @typedef {object} Channel  to the Python that holds the scene: Streamlit's session, or the site's worker
 * @property {Host["answer"]} answer
 * @property {(kind: string, value: any) => void} tell  an event, whose outcome is then loaded
 *
 * @typedef {object} View
 * @property {Data} data
 * @property {Run} run  the selected one
 * @property {number} time  the step, with the fraction of the next that has been played
 * @property {number} step
 * @property {number} last
 * @property {Window} window
 * @property {Field[]} fields
 * @property {boolean} arrows
 * @property {boolean} conceal  hide what has not been played
 * @property {boolean} showValues  plot f in place of ‖g‖
 * @property {number} knob  from 0 to 1, for a view that has one
 * @property {string} ink
 * @property {string} paper
 *
 * @typedef {object} Frame  a plot's axes
 * @property {Box} box
 * @property {import("./draw/axes.js").Scale} x
 * @property {import("./draw/axes.js").Scale} y
 * @property {boolean} [countsSteps]  whether x is the step, so that a click can go to one
 *
 * @typedef {object} Plot
 * @property {(pen: Pen, view: View) => ?Partial<Frame>} still  drawn when data or window changes; null: nothing moves
 * @property {(pen: Pen, view: View, frame: any) => void} moving  drawn when the cursor moves
 * @property {boolean} [smooth]  moves between steps too
 *
 * @typedef {import("./draw/pens.js").CanvasPen | import("./draw/pens.js").SvgPen} Pen
 */

export {};
