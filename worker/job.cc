#include "worker/job.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "common/os/shell.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Parts differ by at most one item, and are empty only if there are too few.
template <typename Item>
std::vector<Item> part_of(const std::vector<Item>& items, std::size_t part, std::size_t parts) {
  const auto edge = [&](std::size_t number) {
    return items.begin() + static_cast<std::ptrdiff_t>(number * items.size() / parts);
  };
  return {edge(part), edge(part + 1)};
}

/// 0 if it is not set.
long number_in(const Environment& environment, const std::string& name) {
  const auto found = environment.find(name);
  return found == environment.end() ? 0 : std::atol(found->second.c_str());
}

std::optional<double> ask_slurm_for_end(const std::string& job_id) {
  ShellCommand command{
      .text = shell_words({"squeue", "--noheader", "--jobs=" + job_id, "--format=%A %e"}),
      .timeout = Seconds(15)};
  std::erase_if(command.environment,
                [](const auto& pair) { return pair.first.starts_with("SQUEUE_"); });
  command.environment["SLURM_TIME_FORMAT"] = "%s";
  const std::string output = capture_shell(command).output;
  // The id of an array's last task stands for all of its tasks as well.
  for (const std::string_view line : split(output, '\n')) {
    const std::vector<std::string_view> words = split_words(line);
    if (words.size() == 2 && words[0] == job_id && is_digit(words[1].front())) {
      return std::atof(std::string(words[1]).c_str());
    }
  }
  return std::nullopt;
}

void share_devices(std::uint32_t slot, std::uint32_t slots, const Environment& environment,
                   SlotResources& resources) {
  for (const char* name : {"CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "ZE_AFFINITY_MASK"}) {
    if (!environment.contains(name)) continue;
    const std::vector<std::string_view> devices = split(environment.at(name), ',');
    if (devices.size() < slots) continue;
    resources.variables[name] = fmt::format("{}", fmt::join(part_of(devices, slot, slots), ","));
    resources.variables["SEXTANT_GPUS"] = resources.variables[name];
  }
}

/// A bare srun would take the whole job, and make the other slots wait.
void share_job_steps(std::uint32_t slots, const Environment& environment,
                     SlotResources& resources) {
  const auto divided = [&](const char* name) {
    return std::max(1L, number_in(environment, name) / slots);
  };
  resources.variables["SLURM_EXACT"] = "1";
  if (number_in(environment, "SLURM_MEM_PER_NODE") > 0) {
    resources.variables["SLURM_MEM_PER_NODE"] = std::to_string(divided("SLURM_MEM_PER_NODE"));
  }
  if (number_in(environment, "SLURM_GPUS_ON_NODE") > 0) {
    resources.variables["SLURM_GRES"] = fmt::format("gpu:{}", divided("SLURM_GPUS_ON_NODE"));
  }
  if (!environment.contains("SLURM_NTASKS_PER_NODE")) return;
  const long tasks_on_a_node = divided("SLURM_NTASKS_PER_NODE");
  const long nodes = std::max(1L, number_in(environment, "SLURM_JOB_NUM_NODES"));
  resources.variables["SLURM_NTASKS_PER_NODE"] = std::to_string(tasks_on_a_node);
  resources.variables["SLURM_NTASKS"] = std::to_string(tasks_on_a_node * nodes);
  resources.variables["SLURM_NPROCS"] = resources.variables["SLURM_NTASKS"];
}

}  // namespace

std::optional<double> find_job_end() {
  const std::optional<std::string> job_id = environment_variable("SLURM_JOB_ID");
  if (!job_id) return std::nullopt;
  // SLURM sets this from version 23.02 on.
  const std::optional<std::string> told = environment_variable("SLURM_JOB_END_TIME");
  const std::optional<double> end = told ? std::atof(told->c_str()) : ask_slurm_for_end(*job_id);
  if (!end || *end <= 0) return std::nullopt;
  return steady_time() + (*end - unix_time());
}

SlotResources resources_of_slot(std::uint32_t slot, std::uint32_t slots,
                                const Environment& environment,
                                const std::vector<int>& usable_cpus) {
  // A batch script may use all that its job has on the node; a task of srun only what it is given.
  const long allocated = number_in(environment, "SLURM_CPUS_ON_NODE");
  const bool is_batch_script = allocated > 0 && !environment.contains("SLURM_STEP_ID");
  const long cpus = is_batch_script ? allocated : std::ssize(usable_cpus);
  SlotResources resources{
      .variables = {{"SEXTANT_SLOT", std::to_string(slot)},
                    {"SEXTANT_SLOTS", std::to_string(slots)},
                    {"SEXTANT_CPUS", std::to_string(std::max(1L, cpus / slots))}}};
  if (allocated == 0 || slot >= slots) return resources;
  share_devices(slot, slots, environment, resources);
  if (slots == 1) return resources;
  share_job_steps(slots, environment, resources);
  if (usable_cpus.size() >= slots) resources.cpus = part_of(usable_cpus, slot, slots);
  return resources;
}

}  // namespace sextant
