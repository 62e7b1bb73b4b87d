#include "client/campaign_file/read_cases.h"

#include <fmt/format.h>

#include <algorithm>

#include "client/campaign_file/read_keys.h"
#include "common/spec/keys.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

bool has_key(const std::vector<Key>& keys, const std::string& name) {
  return std::ranges::count(keys, name, &Key::name) > 0;
}

v1::SimulationSpec read_simulation(const Entry& entry, v1::SimulationSpec simulation) {
  if (entry.find("protocol") != nullptr || entry.find("responses") != nullptr)
    simulation.clear_responses();
  if (const Entry* env = entry.find("env")) {
    auto& inherited = *simulation.mutable_env();
    inherited.erase(std::remove_if(inherited.begin(), inherited.end(),
                                   [&](const v1::EnvironmentVariable& each) {
                                     return env->find(each.name()) != nullptr;
                                   }),
                    inherited.end());
  }
  read_overrides(entry, keys_of_table("simulation"), simulation);
  return simulation;
}

v1::SlurmSpec read_slurm(const Entry& entry, v1::SlurmSpec slurm) {
  const std::vector<Key> keys = job_keys();
  for (const Entry& member : entry.members()) {
    if (has_key(keys_of_table("slurm"), member.name()) && !has_key(keys, member.name()))
      member.refuse(
          "it is for the pool as a whole, with the jobs of all cases; move it to [slurm]");
  }
  read_overrides(entry, keys, slurm);
  return slurm;
}

/// Any name is a value's, so a key in the wrong place would be passed over in silence.
void refuse_misplaced_key(const Entry& value, const Entry& cases) {
  const std::string& name = value.name();
  const std::vector<std::string> keys = {"after", "simulation", "slurm"};
  const std::optional<std::string> nearest = nearest_word(name, keys);
  if (value.is_table() && name == "outputs") {
    value.refuse(R"(give them under [outputs], with the case's name in front: "cruise.drag" = )"
                 "{ ... }");
  }
  const bool is_no_value = !value.is_text() && !value.is_number();
  if ((is_no_value || (value.is_text() && (name == "command" || name == "timeout"))) &&
      has_key(keys_of_table("simulation"), name)) {
    value.refuse(
        fmt::format("it is a key of [simulation]; write simulation = {{ {} = ... }}, or name the "
                    "value otherwise",
                    name));
  }
  if (nearest && (is_no_value || (value.is_text() && cases.find(value.text()) != nullptr)))
    value.refuse(fmt::format("unknown key; did you mean {}?", in_quotes(*nearest)));
  if (is_no_value) value.refuse("a value of a case is one number, or text between quotes");
}

void read_case(const Entry& entry, const Entry& cases, v1::CampaignSpec& spec) {
  v1::CaseSpec& own = *spec.add_cases();
  own.set_name(entry.name());
  for (const Entry& member : entry.members()) {
    if (member.name() == "after") {
      for (const Entry* earlier : member.elements()) own.add_after(composed(earlier->text()));
    } else if (member.name() == "simulation") {
      *own.mutable_simulation() = read_simulation(member, spec.simulation());
    } else if (member.name() == "slurm") {
      *own.mutable_slurm() = read_slurm(member, spec.slurm());
    } else {
      refuse_misplaced_key(member, cases);
      v1::CaseValue& value = *own.add_values();
      value.set_name(member.name());
      if (member.is_number()) value.set_number(member.number());
      if (member.integer()) value.set_whole_number(*member.integer());
      if (member.is_text()) value.set_text(member.text());
    }
  }
}

}  // namespace

void read_cases(const Entry& cases, v1::CampaignSpec& spec) {
  if (cases.members().empty())
    cases.refuse("there are none; add a line such as cruise = { mach = 0.78 }, or remove it");
  for (const Entry& each : cases.members()) read_case(each, cases, spec);
}

}  // namespace sextant
