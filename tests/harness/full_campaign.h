// A campaign file with every kind of key.
#pragma once

#include <string_view>

namespace sextant {

inline constexpr std::string_view kFullCampaign = R"toml(name = "flügel"
[variables]
span = { start = 34.0, min = 30, max = 40, scale = 5 }
λ = { min = 1e-2, max = 1e2, log = true }
"翼幅" = 3
[objective]
maximize = "lift / drag + λ"
[constraints]
trim = "moment == 0"
margin = { require = "0.05 <= static_margin <= 0.25", tolerance = 1e-3 }
[simulation]
command = "./run {{span}}"
timeout = "1h30m"
retries = 2
max_attempts = 0
restartable = true
keep = "best"
fail_if = ["diverged"]
env = { THREADS = 4 }
[outputs]
lift = { file = "./wing.dat", pattern = 'CL\s+(\S+)', take = "max", noise = 20 }
drag = { column = 3 }
[solver]
batch = 8
max_evaluations = 5e2
seed = 7
asynchronous = true
[slurm]
max_jobs = 8
time = "1-12:00:00"
options = ["--qos=long"]
setup = ["module purge", "module load foam"]
max_node_hours = 100
deadline = 2033-05-18T05:33:20+02:00
[notify]
command = "mail me"
)toml";

inline constexpr std::string_view kCampaignWithCases = R"toml([variables]
span = 34
[objective]
minimize = "cruise.drag"
[constraints]
stress = "max(stress) <= 1"
[simulation]
command = "./run {{span}} {{mach}} '{{label}}' {{mesh.folder}}"
[outputs]
gust.stress = { column = 2, noise = 1 }
[slurm]
[cases]
mesh = { simulation = { command = "./mesh", protocol = "nomad" }, slurm = { cpus = 2 } }
cruise = { mach = 0.78, label = "level flight", after = "mesh" }
gust = { mach = 1, label = "", after = ["mesh", "cruise"] }
)toml";

}  // namespace sextant
