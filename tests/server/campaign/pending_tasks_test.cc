#include "server/campaign/pending_tasks.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

using State = PendingTasks::State;

constexpr int kRandomCases = 7;

/// Each case waits for some that are written after it, and asks for one of two types of job.
v1::CampaignSpec random_cases(std::mt19937& random) {
  std::string lines = "[slurm]\n[cases]\n";
  for (int index = 0; index < kRandomCases; ++index) {
    std::string after;
    for (int other = index + 1; other < kRandomCases; ++other) {
      if (random() % 4 == 0) after += fmt::format("'c{}', ", other);
    }
    lines += fmt::format("c{} = {{ after = [{}], slurm = {{ nodes = {} }} }}\n", index, after,
                         1 + random() % 2);
  }
  return spec_from_toml(drag_campaign(lines));
}

/// By looking at every task.
std::vector<TaskId> startable(const std::map<TaskId, State>& states, const Cases& cases,
                              const JobType& type) {
  std::vector<TaskId> tasks;
  for (const auto& [task, state] : states) {
    const auto has_succeeded = [&, id = task.evaluation](CaseIndex index) {
      return states.at({id, index}) == State::kSucceeded;
    };
    if (state == State::kWaiting && std::ranges::count(type.cases, task.case_index) > 0 &&
        std::ranges::all_of(cases.after(task.case_index), has_succeeded))
      tasks.push_back(task);
  }
  return tasks;
}

void take_random_step(std::mt19937& random, const Definition& definition, PendingTasks& pending,
                      std::map<TaskId, State>& states) {
  const TaskId task{static_cast<EvaluationId>(1 + random() % 3), random() % kRandomCases};
  const JobType& type = definition.job_types[random() % definition.job_types.size()];
  if (!states.contains(task)) {
    pending.add_design(task.evaluation, std::vector(kRandomCases, State::kWaiting));
    for (CaseIndex index = 0; index < kRandomCases; ++index)
      states[{task.evaluation, index}] = State::kWaiting;
  } else if (random() % 30 == 0) {
    pending.remove_design(task.evaluation);
    std::erase_if(states,
                  [&](const auto& each) { return each.first.evaluation == task.evaluation; });
  } else if (states[task] == State::kRunning) {
    states[task] = random() % 4 == 0 ? State::kWaiting : State::kSucceeded;
    states[task] == State::kWaiting ? pending.put_back(task) : pending.succeed(task);
  } else if (const std::optional<TaskId> next = pending.first_ready({type.id})) {
    pending.start(*next);
    states[*next] = State::kRunning;
  }
}

TEST(PendingTasks, AgreeWithALookAtEveryTask) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    std::mt19937 random(seed);
    const Definition definition(random_cases(random));
    PendingTasks pending(definition);
    std::map<TaskId, State> states;
    for (int step = 0; step < 300; ++step) {
      take_random_step(random, definition, pending, states);
      for (const JobType& type : definition.job_types) {
        const std::vector<TaskId> expected = startable(states, definition.cases, type);
        ASSERT_EQ(pending.ready_for(type.id), std::ssize(expected)) << seed;
        ASSERT_EQ(pending.first_ready({type.id}),
                  expected.empty() ? std::nullopt : std::optional(expected.front()));
      }
      std::set<EvaluationId> begun;
      for (const auto& [task, state] : states) {
        if (state != State::kWaiting) begun.insert(task.evaluation);
      }
      ASSERT_EQ(pending.begun_designs(), std::ssize(begun)) << seed;
    }
  }
}

}  // namespace
}  // namespace sextant
