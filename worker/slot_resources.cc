#include "worker/slot_resources.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "common/os/files.h"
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

std::vector<int> cpus_of(const Cores& cores) {
  std::vector<int> cpus;
  for (const std::vector<int>& core : cores) cpus.insert(cpus.end(), core.begin(), core.end());
  return cpus;
}

/// Whole cores, unless some slot would then get fewer CPUs than it is told that it has.
std::vector<int> cpus_of_slot(std::uint32_t slot, std::uint32_t slots, const Cores& cores) {
  const std::vector<int> all = cpus_of(cores);
  if (all.size() < slots) return {};
  // The first slot has the fewest cores.
  const bool have_whole_cores = cpus_of(part_of(cores, 0, slots)).size() >= all.size() / slots;
  return have_whole_cores ? cpus_of(part_of(cores, slot, slots)) : part_of(all, slot, slots);
}

/// 0 if it is not set.
long number_in(const Environment& environment, const std::string& name) {
  const auto found = environment.find(name);
  return found == environment.end() ? 0 : std::atol(found->second.c_str());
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

/// For a count on each node as SLURM lists them, such as "8(x2),4".
std::string divided_on_each_node(std::string_view counts, std::uint32_t slots) {
  std::vector<std::string> parts;
  for (const std::string_view count : split(counts, ',')) {
    const std::size_t repeats = std::min(count.find('('), count.size());
    parts.push_back(fmt::format("{}{}", std::max(1L, std::atol(std::string(count).c_str()) / slots),
                                count.substr(repeats)));
  }
  return fmt::format("{}", fmt::join(parts, ","));
}

/// A bare mpirun would start the whole job's ranks in each slot, and bind them all from CPU 0 on.
void share_ranks(std::uint32_t slots, const Environment& environment, SlotResources& resources) {
  for (const char* name :
       {"SLURM_TASKS_PER_NODE", "SLURM_JOB_CPUS_PER_NODE", "SLURM_CPUS_ON_NODE"}) {
    if (environment.contains(name))
      resources.variables[name] = divided_on_each_node(environment.at(name), slots);
  }
  // Unbound ranks keep the slot's CPUs. On other nodes they get those of their daemon's job step.
  const std::string step = "--cpus-per-task=" + resources.variables.at("SEXTANT_CPUS");
  const Environment open_mpi = {{"OMPI_MCA_hwloc_base_binding_policy", "none"},
                                {"OMPI_MCA_plm_slurm_args", step},
                                // The same for Open MPI 5.
                                {"PRTE_MCA_hwloc_default_binding_policy", "none"},
                                {"PRTE_MCA_plm_slurm_args", step}};
  for (const auto& [name, value] : open_mpi) {
    if (!environment.contains(name)) resources.variables[name] = value;
  }
}

}  // namespace

Cores cores_of(const std::vector<int>& cpus, const std::filesystem::path& devices) {
  // By socket, so that a slot's cores share their memory, and by the first of a core's threads.
  std::map<std::pair<int, int>, std::vector<int>> by_core;
  for (const int cpu : cpus) {
    const auto first_in = [&](const char* name, int otherwise) {
      const auto text = read_file_if_present(devices / fmt::format("cpu{}/topology/{}", cpu, name));
      return text ? std::atoi(text->c_str()) : otherwise;
    };
    by_core[{first_in("physical_package_id", 0), first_in("thread_siblings_list", cpu)}].push_back(
        cpu);
  }
  Cores cores;
  for (auto& [place, threads] : by_core) cores.push_back(std::move(threads));
  return cores;
}

SlotResources resources_of_slot(std::uint32_t slot, std::uint32_t slots,
                                const Environment& environment, const Cores& usable) {
  // A batch script may use all that its job has on the node; a task of srun only what it is given.
  const long allocated = number_in(environment, "SLURM_CPUS_ON_NODE");
  const bool is_batch_script = allocated > 0 && !environment.contains("SLURM_STEP_ID");
  const long cpus = is_batch_script ? allocated : std::ssize(cpus_of(usable));
  SlotResources resources{
      .variables = {{"SEXTANT_SLOT", std::to_string(slot)},
                    {"SEXTANT_SLOTS", std::to_string(slots)},
                    {"SEXTANT_CPUS", std::to_string(std::max(1L, cpus / slots))}}};
  if (allocated == 0) return resources;
  // They repeat sbatch's --export, under which srun would hide the simulation's variables.
  for (const char* name : {"SLURM_EXPORT_ENV", "SRUN_EXPORT_ENV"}) {
    if (environment.contains(name)) resources.variables[name] = "ALL";
  }
  if (slot >= slots) return resources;
  share_devices(slot, slots, environment, resources);
  if (slots == 1) return resources;
  share_job_steps(slots, environment, resources);
  share_ranks(slots, environment, resources);
  resources.cpus = cpus_of_slot(slot, slots, usable);
  return resources;
}

}  // namespace sextant
