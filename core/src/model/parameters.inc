// The table of the default method's parameters. Only `sextant-bench --set NAME=VALUE` changes one.
// The priors and work budgets inside a model's own algebra stay beside that algebra.
//
// Lengths are in units. "Off" is the value that switches a heuristic off, and is followed by what
// that did on the second half of a set: the cost over that with it on, and any change in the number
// solved. docs/benchmarks.md names the sets, and gives the scatter of such a figure. For `sizing`
// it is the mean excess after 3 and after 5 rounds, which is 15% and 3.5% with everything on.

// ---- Lengths that all parts share

/// Far beyond the last steps of a search, and still local: the first probe, the distance within
/// which two designs are at one optimum, and that of a restart after a stall.
SEXTANT_PARAMETER(double, near_distance, 0.1)
/// Where so much changes nothing, a variable is taken to have no effect. Half of it is meant to
/// leave the start's basin.
SEXTANT_PARAMETER(double, far_distance, 3.0)
/// Half a meaningful change.
SEXTANT_PARAMETER(double, first_radius, 0.5)
/// Where shorter steps go along, the first step may move each variable so far.
/// Off, 0: 22% and 2.5% on `sizing`.
SEXTANT_PARAMETER(double, wide_first_radius, 0.4)

// ---- Scaling

/// Steps along the axes correct the guessed units.
/// Off, 0: 1.67, 21 fewer solved on `tiny-start`; 1.21 on `offset`.
SEXTANT_PARAMETER(bool, correct_units, true)
/// An objective that is just a tiny variable does not vouch for its unit.
/// Off, 0: 1.09, 1 fewer solved on `tiny-start`.
SEXTANT_PARAMETER(bool, about_zero, true)
/// A step that the other variables would drown is lengthened.
/// Off, 0: 1.00 on `units`. Without it, a start of 0 between 0 and 1e10 never moves.
SEXTANT_PARAMETER(bool, lengthen_tiny, true)
/// A step that changes an output a thousandfold is shortened.
/// Off, 0: 1.00 on `units`. It also takes back a step that was lengthened too far.
SEXTANT_PARAMETER(bool, shorten_huge, true)
/// So is one that fails on both sides.
/// Off, 0: 1.00 on `offset`. No benchmark problem has such a start, but a pressure of 101,325 Pa
/// often is one.
SEXTANT_PARAMETER(bool, shorten_failed, true)
/// A step so many times that for a start of 0 is checked by a shorter one.
/// Off, 1e300: 0.97 on `units`. Without it, a narrow peak at a Julian date gets a false verdict.
SEXTANT_PARAMETER(double, untested_step, 1e4)
/// The models leave out the steps that were far off.
/// Off, 0: 1.02, 1 more solved on `tiny-start`.
SEXTANT_PARAMETER(bool, unit_outliers, true)
/// With fewer, a shifted stencil costs more than it saves.
/// Off, 999: 1.09 on `hard`.
SEXTANT_PARAMETER(int, least_variables_for_shift, 6)
/// A fit's steps go far on its first slopes, so its stencil is shorter.
/// Off, 1: 1.02, 1 fewer solved on `fits`.
SEXTANT_PARAMETER(double, stencil_share_of_fit, 0.3)
/// From a start that fails, along each variable. The first four must reach beyond the failing
/// region before the simulator is taken for broken.
SEXTANT_PARAMETER(Numbers<7>, exploration_distances, {1.5, 0.3, 5.0, 20.0, 0.7, 3.0, 0.05})

// ---- The metric

/// A rate of 1/4 would even out the curvatures in one round.
/// Off, 0: 0.96, 5 fewer solved on `hard`.
SEXTANT_PARAMETER(double, shape_rate, 0.2)
/// The cap on a change of the shape's logarithm, and its decay, keep one bad model from distorting
/// it. Together they hold each axis within a factor of 55.
SEXTANT_PARAMETER(double, most_shape_change, 0.4)
SEXTANT_PARAMETER(double, shape_memory, 0.9)
/// A unit follows a variable that has fallen so far below it.
/// Off, 1e300: 1.00 on `units`. Without it, a start of 1e10 for an answer of 1 cannot converge.
SEXTANT_PARAMETER(double, most_unit_over_size, 100.0)

// ---- The models

/// The likelihood chooses a power of the variables that stay above 0, and of each output.
/// Off, 0: 48% and 34% on `sizing`.
SEXTANT_PARAMETER(bool, powers, true)
/// An output is modelled without the variables that did not move it.
/// Off, 0: 1.05, 1 more solved on `small`.
SEXTANT_PARAMETER(bool, sparse_models, true)
/// Cross-validation may take those variables back.
/// Off, 0: 1.02, 2 fewer solved on `hard`.
SEXTANT_PARAMETER(bool, check_sparse_models, true)
/// Variables that are listed side by side may interact more than others.
/// Off, 0: 1.04, 2 fewer solved on `hard`.
SEXTANT_PARAMETER(bool, hessian_bands, true)
/// The sample grows to a whole quadratic's worth, where time allows.
/// Off, 0: 0.98, 2 fewer solved on `hard`.
SEXTANT_PARAMETER(bool, wide_samples, true)
/// No polynomial explains a change of so many times the usual one.
/// Off, 1e100: 1.02 on `small`.
SEXTANT_PARAMETER(double, outlier_factor, 1e3)
/// On a known formula, designs that are nearer count as one.
/// Off, 0: 0.97, 1 fewer solved on `fits`. It is for real solvers, whose own tolerance would swamp
/// the slopes of the last steps.
SEXTANT_PARAMETER(double, least_spacing, 1e-6)
/// A clipped output is continued across its limit.
/// Off, 0: 1.02, 8 fewer solved on `rough`.
SEXTANT_PARAMETER(bool, impute_clipped, true)
/// A sample takes only some designs of each set of discrete values.
/// Off, 0: 0.99 on `integer`. Without it, a front over discrete values does not converge.
SEXTANT_PARAMETER(bool, thin_discrete_clusters, true)

// ---- Hidden constraints

/// Steps stay inside the learnt edges of failures and flags.
/// Off, 0: 1.78, 8 fewer solved on `rough`.
SEXTANT_PARAMETER(bool, hidden_constraints, true)
/// An edge may have corners.
/// Off, 0: 1.03 on `rough`.
SEXTANT_PARAMETER(bool, several_boundaries, true)
/// The likeliest of three prior curvatures is chosen.
/// Off, 0: 1.05 on `rough`.
SEXTANT_PARAMETER(bool, several_curvatures, true)
/// Two failures in a row, or one in four, get an edge without evidence.
/// Off, 1e9: 1.04 on `rough`.
SEXTANT_PARAMETER(double, least_recent_failures, 1.85)
/// Each blocked step keeps the next inside one more random edge.
/// Off, 0: 1.11 on `rough`.
SEXTANT_PARAMETER(int, most_cautious_samples, 6)

// ---- The merit function

/// A violated constraint is taken to hold within this distance, so that its weight stays finite.
SEXTANT_PARAMETER(double, farthest_limit, 1e6)
/// A weight is renewed only when it is off by this factor, so that the merit function holds still.
SEXTANT_PARAMETER(double, most_drift, 10.0)
/// A penalty above its multiplier makes the merit function exact.
SEXTANT_PARAMETER(double, penalty_margin, 1.5)
/// A penalty falls to no less than this share in one round.
/// Off, 0: 1.02 on `small`.
SEXTANT_PARAMETER(double, penalty_memory, 0.3)
/// Near a minimum of 0, this share of the curvature stands in for the objective's rate, and of the
/// rate for its size. At the default tolerance, the minimum is then within 1e-7.
SEXTANT_PARAMETER(double, least_size_share, 1e-3)

// ---- The trust region

/// Thresholds on the actual over the predicted reduction, as usual in trust-region methods.
SEXTANT_PARAMETER(double, poor_ratio, 0.1)
SEXTANT_PARAMETER(double, good_ratio, 0.7)
SEXTANT_PARAMETER(RadiusRule, after_good_step, {2.0, 0.7})
SEXTANT_PARAMETER(RadiusRule, after_fair_step, {1.0, 0.5})
SEXTANT_PARAMETER(RadiusRule, after_poor_step, {0.5, 0.1})
SEXTANT_PARAMETER(RadiusRule, after_blocked_step, {0.6, 0.5})
/// A ratio this near to 1 suggests models that hold much farther.
/// Off, 0: 1.04 on `small`.
SEXTANT_PARAMETER(double, exact_ratio, 0.05)
SEXTANT_PARAMETER(RadiusRule, after_exact_step, {4.0, 0.7})
/// With uncertain slopes, a poor step may not have been too long.
/// Off, 0.5,0.1: 0.98, 1 fewer solved on `fits`.
SEXTANT_PARAMETER(RadiusRule, after_poor_model, {0.8, 0.4})
/// At an edge, a step was as likely to fail as not.
/// Off, 0.6,0.5: 1.02 on `rough`.
SEXTANT_PARAMETER(RadiusRule, after_step_at_edge, {0.8, 0.8})
/// One poor step corrects the models by itself. After so many, they are in doubt.
SEXTANT_PARAMETER(int, most_poor_steps, 2)

// ---- Filling a round

/// A step gives way if a better gradient promises far more.
/// Off, 0: 1.02 on `small`.
SEXTANT_PARAMETER(double, least_share_of_potential, 0.15)
/// After poor steps, the constraints' slopes are improved too.
/// Off, 0: 1.07, 3 fewer solved on `hard`.
SEXTANT_PARAMETER(bool, check_slopes_after_poor_steps, true)
/// The distance of geometry points, in lengths of a step. Near ones give accurate slopes.
SEXTANT_PARAMETER(double, geometry_share, 0.1)
/// In a round with room for a whole gradient, they lie along the axes.
/// Off, 0: 20% and 2.9% on `sizing`.
SEXTANT_PARAMETER(bool, geometry_along_axes, true)
/// In lengths of a step: steps that differ by less tell the same.
SEXTANT_PARAMETER(double, beside_step, 0.2)
/// A quarter of a round, up to so many designs, tries these other lengths.
/// Off, 0: 1.22, 1 more solved on `small` with a batch of 16.
SEXTANT_PARAMETER(int, most_other_steps, 4)
SEXTANT_PARAMETER(Numbers<6>, other_lengths, {2.5, 0.4, 6.0, 0.15, 15.0, 0.7})

// ---- Safe steps. Margins are in standard errors of the models.

/// A budget is short once so many rounds, or so many gradients' worth of designs, are left.
SEXTANT_PARAMETER(int, short_budget, 10)
/// Noise is then measured early, and steps stay so many of its standard deviations inside limits.
/// Off, 0: 11% in place of 5.0% after 10 rounds on `sizing`, with `relative-noise`.
SEXTANT_PARAMETER(double, noise_margin, 4.0)
/// The last round, and at least so many of the last designs, go to safe steps.
/// Off, 0: 18% and 4.2% on `sizing`.
SEXTANT_PARAMETER(int, last_designs, 3)
/// So does a sixth of any round, up to so many designs, since a campaign may end without warning.
/// Off, 0: 43% and 15% in place of 18% and 3.7% on `sizing`, with `--cancel`.
SEXTANT_PARAMETER(int, most_safe_steps, 2)
/// Each of those must promise this share of the step's reduction, or a geometry point is worth more.
SEXTANT_PARAMETER(double, least_safe_gain, 0.1)
/// While no good design is in hand, a step gives up this share of its reduction for a margin.
/// Off, 0: 35% in place of 17% after 2 (n + 1) on `sizing` up to 17 variables, with `--cancel` and a batch of 1.
SEXTANT_PARAMETER(double, margin_cost, 0.15)
/// The candidates, in lengths of the step, and their margins.
SEXTANT_PARAMETER(Numbers<7>, safe_lengths, {1.0, 0.6, 0.35, 0.2, 0.1, 1.7, 3.0})
SEXTANT_PARAMETER(Numbers<5>, safe_margins, {0.3, 1.0, 3.0, 9.0, 27.0})
/// With this margin, about half of the designs keep all their limits.
SEXTANT_PARAMETER(double, median_margin, 1.5)
/// No constraint's error counts as less than this share of their mean.
/// Off, 0: 17% and 3.5% on `sizing`.
SEXTANT_PARAMETER(double, pooled_error_share, 0.5)
/// How far the errors of two candidates are independent.
/// Off, 0: 15% and 2.5% on `sizing`, so it shows no worth there. It keeps a wide last round from
/// resting on a few designs.
SEXTANT_PARAMETER(double, independent_share, 0.2)

// ---- Noise

/// Estimated noise counts once a test has confirmed it.
/// Off, 0: the set `noisy` runs for many times as long, and has no figure.
SEXTANT_PARAMETER(bool, noise_tests, true)
/// The share of the estimated noise that the slopes explain at a test.
SEXTANT_PARAMETER(double, noise_test_share, 1e-3)
/// Estimates scatter, so up to so many times the confirmed noise is accepted without a new test.
SEXTANT_PARAMETER(double, noise_scatter, 5.0)
/// The factor on a radius within which noise hides the reduction.
/// Off, 1: 0.98 to the stop, 1 more false on `noisy`.
SEXTANT_PARAMETER(double, widening, 3.0)
/// The centre follows a step whose effect noise hides.
/// Off, 0: 1.19 to the stop, 1 more false, 1 fewer converged on `noisy`.
SEXTANT_PARAMETER(bool, follow_models_under_noise, true)
/// Geometry points keep so far away that the curvature is ten times the noise.
/// Off, 0: 0.99 to the stop on `noisy`. Without it, a campaign with a stated `noise` stalls.
SEXTANT_PARAMETER(double, noise_distances, 3.0)

// ---- The stopping tests

/// The models' own estimate of their error is cautious, so it may exceed the tolerance a little.
SEXTANT_PARAMETER(double, slope_error_in_tolerances, 3.0)
/// One step shows only a part of what is left to gain.
SEXTANT_PARAMETER(double, step_share_of_tolerance, 0.1)
/// The models must promise less than this share of `worthwhile`, for the same reason.
SEXTANT_PARAMETER(double, share_of_worthwhile, 0.3)
/// Under noise, one model may predict no reduction by chance, so more rounds than this must agree.
SEXTANT_PARAMETER(int, rounds_at_noise_floor, 3)
/// A violation is at a local minimum if no step removes more than this share of it.
SEXTANT_PARAMETER(double, negligible_violation_share, 1e-4)
/// No path to a feasible design leads through so many times the first violation. Penalties are then
/// raised by this factor, and are never kept above so many times what is needed.
SEXTANT_PARAMETER(double, divergence, 1e3)
/// Rounds without progress, for each variable: time to renew the gradient several times over.
SEXTANT_PARAMETER(int, patience, 3)

// ---- Verification. Its worth is in the verdicts, so these figures count all simulations to the stop.

/// A verdict whose probes have only made the slopes less certain goes on being verified.
/// Off, 0: of 600 fits of rounded values with a level valley, 18 take over 100 simulations instead
/// of 3.
SEXTANT_PARAMETER(bool, keep_verdict_under_probes, true)
/// One design moves all variables at once.
/// Off, 0: 0.95 to the stop, 2 fewer solved, 1 more false on `small`.
SEXTANT_PARAMETER(bool, interaction_point, true)
/// A variable that a bound holds is probed at the far end of its range.
/// Off, 0: 0.99 to the stop, 2 fewer solved on `small`.
SEXTANT_PARAMETER(bool, far_probes_from_bounds, true)
/// A probe that violates a constraint may hide a reduction.
/// Off, 0: 1.00 to the stop on `small`.
SEXTANT_PARAMETER(int, most_corrections, 2)
/// A probe that shows nothing is followed by one so many times as long.
SEXTANT_PARAMETER(double, probe_growth, 10.0)
/// The relative error that a fit's singular values may have. Its standard errors are then right to 1%.
SEXTANT_PARAMETER(double, singular_value_error, 3e-3)
/// A slope has vanished if it is below this share of its curvature, or of the steepest beside it.
/// Off, 0: a cusp of a constraint and a fit's dead exponential get false verdicts.
SEXTANT_PARAMETER(double, degenerate_share, 1e-3)

// ---- Direct search

/// Models that fit badly within this distance, although there is no noise, have met a jump or a kink.
SEXTANT_PARAMETER(double, widest_jump, 0.03)
/// A poll is due once the radius is below this share of its size.
/// Off, 0: 1.07, 4 fewer solved on `nonsmooth`.
SEXTANT_PARAMETER(double, radius_share_of_poll, 0.1)
/// A step that is predicted to remove this share of the merit function is taken, however short it is.
SEXTANT_PARAMETER(double, large_reduction, 0.03)
/// From one size to the next. Each costs 2n simulations, and finer grades seldom find more. Below
/// the fourth size the models do better than polls.
SEXTANT_PARAMETER(double, poll_shrink, 0.3)
/// How many sweeps in a row may fail, and how many where more is to be expected of them.
SEXTANT_PARAMETER(int, sweeps, 2)
SEXTANT_PARAMETER(int, rough_sweeps, 6)
/// The random designs of each poll, for each variable.
/// Off, 0: 0.91, 1 fewer solved on `nonsmooth`.
SEXTANT_PARAMETER(int, search_points, 3)
/// None lies beside the centre, where the local models do better, and a lucky gain only prolongs
/// the sweeps.
/// Off, 0: 1.00, but 88 of 120 solved in place of 93 on `nonsmooth` with four seeds.
SEXTANT_PARAMETER(bool, search_away_from_centre, true)
/// They avoid the places where designs have failed or violated a flag.
/// Off, 0: 1.00 on `rough`. On STYRENE, the local edges in place of this ended at -29.3e6 instead
/// of -32.9e6.
SEXTANT_PARAMETER(bool, avoid_failures, true)
/// A direction that has just succeeded is tried again, so many times as far.
/// Off, 0: 1.02 on `rough`.
SEXTANT_PARAMETER(double, poll_expansion, 1.5)
/// Polls go by a variable's range, unless that is wider than this.
/// Off, 0: 1.01 on `rough`.
SEXTANT_PARAMETER(double, poll_widest_range, 100.0)

// ---- The supervisor

/// A gain of this share of the objective's size is enough to rank optima, and for a poll to succeed.
SEXTANT_PARAMETER(double, ranking_share, 1e-3)
/// A quadratic model may see only so small a part of the way down, as along a curved valley.
SEXTANT_PARAMETER(double, most_gain_factor, 10.0)
/// After a local minimum of the violation, and twice as many if they end at different ones.
/// Off, 0: `infeasible` is said of a problem whose feasible designs lie in another basin.
SEXTANT_PARAMETER(int, restarts, 2)
/// A third stall is rarely bad luck.
/// Off, 0: 1.00 on `nonsmooth`. Without it, a search along kinks ends ten times as far from the
/// minimum.
SEXTANT_PARAMETER(int, restarts_after_stall, 2)
/// Off, 0: a search that has diverged, or has missed a better design, ends as `stalled`.
SEXTANT_PARAMETER(int, most_returns, 3)

// ---- Discrete variables

/// Steps may change them.
/// Off, 0: 1.70, 1 fewer solved on `integer`.
SEXTANT_PARAMETER(bool, discrete_steps, true)
/// In steps of a variable: enough to move two of them at once, and the continuous ones with them.
SEXTANT_PARAMETER(double, least_radius_in_steps, 2.0)
/// In multiples of the objective's rate. Allowed values rarely lie on a limit, so a penalty near the
/// multiplier would prefer infeasible ones. An infinite one would trust the models too much.
SEXTANT_PARAMETER(double, discrete_penalty, 100.0)
/// Each node costs a subproblem. As many again may follow depth first, and a few for each variable.
SEXTANT_PARAMETER(int, best_first_nodes, 150)
/// With more discrete variables, those are fewer: each costs more, and they seldom reach a leaf.
/// Off, 1000: the same excess on the reactors of `sizing` with stock sizes, in twice the time.
SEXTANT_PARAMETER(double, variables_for_all_nodes, 8.0)
/// Other values are sought so far around the best design. The models rarely hold farther.
SEXTANT_PARAMETER(double, alternatives_radius, 0.3)
/// A try starts from a stored design with its values, if one is so near to that which it would add.
/// Off, 0: 1.02 on `choices` to the stop. Without it, a new option has all others simulated again.
SEXTANT_PARAMETER(double, stored_alternative_distance, 0.1)
/// A search begins by rounding a stored design that is better than all those on allowed values.
/// Off: with stock parts, the filter example has no feasible design after 400 more simulations, in place of
/// converging in 32.
SEXTANT_PARAMETER(bool, round_continuous_optimum, true)
/// The best other values are often no neighbours.
/// Off, 0: 1.06, 2 fewer solved on `integer`.
SEXTANT_PARAMETER(int, alternatives_per_variable, 4)
/// In radii: along a curved limit they may be several steps away.
/// Off, 1: 1.00 on `integer`. Without it, a convex problem can miss the answer of enumeration.
SEXTANT_PARAMETER(double, reach_of_alternatives, 2.5)
/// After so many designs with the same values, no step returns to them. As many failures rule out
/// values that are no neighbours.
SEXTANT_PARAMETER(int, most_visits, 2)
/// A neighbour that fails is tried again so far away along each continuous variable: first nearby,
/// in case it was chance, and then in opposite pairs, to get out of a failing region.
SEXTANT_PARAMETER(Numbers<5>, retry_distances, {0.02, 0.4, -0.4, 1.2, -1.2})

// ---- Choices and constants

/// With another option, the ordered variables may move so far each, however short the last steps were.
/// Off, 0: 1.07 on `choices`; 1.05 on `unrelated`.
SEXTANT_PARAMETER(double, option_radius, 0.5)
/// In so many radii, each half of the last, all choices are relaxed together and then rounded.
/// Off, 0: 1.00 on `choices`. Without it, choices that gain only together stay as they are.
SEXTANT_PARAMETER(int, relaxed_options, 3)
/// An option is dropped only if the error that a design so far away has shown in its slopes could not
/// make up its gap over this reach.
/// Off, a reach of 0: 0.70 on `choices` and 0.88 on `unrelated` to the stop, but 17 of 288 runs on that miss the best option, and else none.
SEXTANT_PARAMETER(double, slope_test_length, 0.3)
SEXTANT_PARAMETER(double, slope_test_reach, 2.0)
/// Results at earlier constants stand in for the first steps along each variable.
/// Off: the first step after a change comes n simulations later.
SEXTANT_PARAMETER(bool, span_constants, true)

// ---- The global search. Distances are shares of the box's sides.

/// The unit of each further search.
SEXTANT_PARAMETER(double, unit_of_box, 0.15)
/// Designs within this distance count as one optimum.
SEXTANT_PARAMETER(double, same_optimum, 0.02)
/// A search that comes this near to a better result is heading for it.
/// Off, 0: 1.41 to the stop, 3 fewer converged on `global`.
SEXTANT_PARAMETER(double, merge_distance, 0.05)
/// A search costs several times n simulations, so n sample points before each are well spent, and at
/// least so many. So many searches also come before the first verdict.
SEXTANT_PARAMETER(int, least_samples, 3)
/// One more is the best minimum of a model of the whole box.
/// Off, 0: 1.17 on `global`, over 20 seeds.
SEXTANT_PARAMETER(bool, box_model, true)
/// Verdicts get so many designs for each one that goes to finding optima.
/// Off, 0: a campaign that ends on its budget lists no optimum but the best design.
SEXTANT_PARAMETER(double, finishing_share, 0.5)
/// The stopping rule takes the first few searches for all there is, so there are at least so many,
/// and two more for each variable.
SEXTANT_PARAMETER(int, least_starts, 10)

// ---- Fronts. Gaps are shares of the front's extent.

/// The largest gap is so many times the root of the tolerance. A straight line across it misses a
/// smooth front by about the tolerance.
SEXTANT_PARAMETER(double, resolution_factor, 3.0)
/// A design may end up this share of its part of a gap away from its aim.
SEXTANT_PARAMETER(double, leeway, 0.6)
/// A search in a gap ends once it gains less than this share of the gap's length. Until it has
/// reached the gap, the square of the share counts, or a flat part would pass for a break.
SEXTANT_PARAMETER(double, negligible_in_gap, 0.03)
/// A search with so many for each variable is creeping along a limit.
/// Off, 1000: 1.00, 1 fewer solved on `fronts` with a batch of 16.
SEXTANT_PARAMETER(int, most_designs_in_gap, 4)
/// Off, 0: `converged` would take a gap for a break after a search from one of its sides.
SEXTANT_PARAMETER(bool, try_far_end, true)
/// A later result refutes a search only if it is better by this much. Smaller gains, as along a
/// failing region, would have the same gap searched over and over.
SEXTANT_PARAMETER(double, least_refutation, 3e-3)
/// The front at hand is covered so far before other pieces are sought.
/// Off, 1: 1.62 on `fronts`.
SEXTANT_PARAMETER(double, gap_before_exploring, 0.03)
/// Pieces to which no path leads are sought twice with each of the four goals.
SEXTANT_PARAMETER(int, starts_of_local_front, 8)
/// Under noise, checks keep finding designs that seem better. This caps their number, times the
/// resolution, at about three for each design of the front.
SEXTANT_PARAMETER(double, most_checks, 8.0)

// ---- Scatter. Lengths are in standard deviations.

/// Copies are simulated until this share of all half-spaces at this distance has one. Such a
/// region fails once in 2,000, and a model that had no copy in it might know nothing of it.
/// With a share of 0, the project's own set has 44 of 45 rates right, not 45, for a tenth less.
SEXTANT_PARAMETER(double, explored_share, 0.9)
SEXTANT_PARAMETER(double, explored_distance, 3.3)
/// An interval spans so many standard errors of a model, and of the model of a flag.
SEXTANT_PARAMETER(double, errors_in_interval, 2.5)
SEXTANT_PARAMETER(double, errors_of_flag, 1.5)
/// A rate is known well enough once the ends of its interval differ by this factor.
SEXTANT_PARAMETER(double, settled_ratio, 1.4)
/// A search aims at this share of the rate that is allowed, so that it seldom has to step back.
SEXTANT_PARAMETER(double, aimed_share, 0.93)
/// What a study has found holds for designs within this distance.
SEXTANT_PARAMETER(double, studied_distance, 0.5)
/// In units: the first radius of the local solver after a study has changed its margins.
/// With 1, the second half of the reliability problems takes 5% more simulations.
SEXTANT_PARAMETER(double, radius_after_study, 0.05)
/// In place of the default tolerance. No margin is known well enough for the last digits of an optimum.
SEXTANT_PARAMETER(double, tolerance_under_scatter, 3e-3)
/// With so few full rounds left, copies go beside the steps.
/// With 0, the mean excess after five rounds is 15%, not 4.3%, and one limit fails ten times too often.
SEXTANT_PARAMETER(double, short_rounds_under_scatter, 12.0)
