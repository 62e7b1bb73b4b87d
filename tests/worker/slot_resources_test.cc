#include "worker/slot_resources.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <numeric>

#include "tests/harness/scratch_folder.h"

namespace sextant {
namespace {

TEST(SlotResources, SlotsSplitAJobsCpusWithoutOverlapOrWaste) {
  std::vector<int> cpus(13);
  std::iota(cpus.begin(), cpus.end(), 4);
  for (std::uint32_t slots = 2; slots <= cpus.size(); ++slots) {
    std::vector<int> shared;
    for (std::uint32_t slot = 0; slot < slots; ++slot) {
      const SlotResources resources = resources_of_slot(slot, slots, {{"SLURM_CPUS_ON_NODE", "13"}},
                                                        cores_of(cpus, "/nowhere"));
      EXPECT_GE(resources.cpus.size(), std::stoul(resources.variables.at("SEXTANT_CPUS")));
      shared.insert(shared.end(), resources.cpus.begin(), resources.cpus.end());
    }
    EXPECT_EQ(shared, cpus) << slots;
  }
}

TEST(SlotResources, SlotsGetWholeCoresOfOneSocket) {
  // Two sockets whose cores alternate, and the second threads in the upper half.
  ScratchFolder devices;
  std::vector<int> cpus(12);
  std::iota(cpus.begin(), cpus.end(), 0);
  for (const int cpu : cpus) {
    devices.write(fmt::format("cpu{}/topology/physical_package_id", cpu), std::to_string(cpu % 2));
    devices.write(fmt::format("cpu{}/topology/thread_siblings_list", cpu),
                  fmt::format("{},{}\n", cpu % 6, cpu % 6 + 6));
  }
  const auto of_slot = [&](std::uint32_t slot, std::uint32_t slots) {
    return resources_of_slot(slot, slots, {{"SLURM_CPUS_ON_NODE", "12"}},
                             cores_of(cpus, devices.path()))
        .cpus;
  };
  EXPECT_EQ(of_slot(0, 2), std::vector({0, 6, 2, 8, 4, 10}));
  EXPECT_EQ(of_slot(1, 2), std::vector({1, 7, 3, 9, 5, 11}));
  EXPECT_EQ(of_slot(4, 5), std::vector({3, 9, 5, 11}));
  // Each is told that it has three CPUs, which whole cores cannot give.
  EXPECT_EQ(of_slot(0, 4), std::vector({0, 6, 2}));
  EXPECT_EQ(of_slot(11, 12), std::vector({11}));
}

TEST(SlotResources, ASlotGetsItsPartOfDevicesTasksAndMemory) {
  const Environment job = {{"SLURM_CPUS_ON_NODE", "8"},
                           {"SLURM_NTASKS_PER_NODE", "8"},
                           {"SLURM_JOB_NUM_NODES", "3"},
                           {"SLURM_MEM_PER_NODE", "4096"},
                           {"CUDA_VISIBLE_DEVICES", "2,3,6,7"}};
  const Environment variables = resources_of_slot(1, 2, job, {{0}, {1}}).variables;
  EXPECT_EQ(variables.at("CUDA_VISIBLE_DEVICES"), "6,7");
  EXPECT_EQ(variables.at("SLURM_NTASKS"), "12");
  EXPECT_EQ(variables.at("SLURM_MEM_PER_NODE"), "2048");
}

TEST(SlotResources, OutsideAJobNothingIsConfined) {
  const SlotResources resources =
      resources_of_slot(1, 2, {{"CUDA_VISIBLE_DEVICES", "0,1"}}, {{0, 2}, {1, 3}});
  EXPECT_TRUE(resources.cpus.empty());
  EXPECT_EQ(resources.variables,
            (Environment{{"SEXTANT_SLOT", "1"}, {"SEXTANT_SLOTS", "2"}, {"SEXTANT_CPUS", "2"}}));
}

}  // namespace
}  // namespace sextant
