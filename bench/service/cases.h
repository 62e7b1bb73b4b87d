// What cases gain, and what they cost.
#pragma once

namespace sextant {

/// A campaign with its cases as tasks, against the same with them in one script.
void measure_cases_against_one_script();

/// The cost of a task, for ever more cases.
void measure_cost_of_a_task();

/// Many cases that are independent, that come after one, and that one comes after.
void measure_cost_of_waiting();

}  // namespace sextant
