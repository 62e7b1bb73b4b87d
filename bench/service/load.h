// The coordinator under many workers and a long history. Each prints its figures.
#pragma once

namespace sextant {

/// 1,000 slots that each start a shell, beside `xargs` with as many.
void measure_real_workers();

/// 1,000 workers that answer at once, up to 100,000 stored evaluations, and a restart there.
void measure_scale();

/// Real workers with sleeping simulations, through a SIGKILL of the coordinator.
void measure_restart_under_many_workers();

/// With all that an evaluation costs: the default method, the store, a worker and a shell.
void measure_history();

/// The coordinator's memory while many workers fetch a campaign's files at once.
void measure_large_inputs();

}  // namespace sextant
