// The declarations of the keys agree with campaign.proto and with the methods.

#include "common/spec/keys.h"

#include <gmock/gmock.h>

#include <map>
#include <set>

#include "common/spec/check_spec.h"
#include "common/spec/fields.h"
#include "common/spec/method_options.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

bool fits(KeyType type, const Field& field) {
  switch (field.cpp_type()) {
    case Field::CPPTYPE_BOOL:
      return type == KeyType::kFlag;
    case Field::CPPTYPE_DOUBLE:
      return type == KeyType::kNumber || type == KeyType::kDuration;
    case Field::CPPTYPE_UINT32:
    case Field::CPPTYPE_UINT64:
      return type == KeyType::kWholeNumber;
    case Field::CPPTYPE_INT64:
      return type == KeyType::kTime;
    case Field::CPPTYPE_ENUM:
      return type == KeyType::kChoice;
    case Field::CPPTYPE_MESSAGE:
      return std::set{KeyType::kTable, KeyType::kNamedTables, KeyType::kNamedTexts}.contains(type);
    case Field::CPPTYPE_STRING:
      return std::set{KeyType::kText,        KeyType::kFormula, KeyType::kObjectives,
                      KeyType::kPath,        KeyType::kLines,   KeyType::kTextOrWholeNumber,
                      KeyType::kTextOrNumber}
          .contains(type);
    default:
      return false;
  }
}

void expect_a_usable_default(const Key& key, const Field& field, Message& table) {
  put_value(table, field, *key.default_value);
  const KeyValue value = value_of(table, field);
  if (key.rule.check) key.rule.check(value, {});
  // Without `optional`, a user's 0 would be taken for a key that was left out.
  EXPECT_TRUE(field.has_presence() || field.cpp_type() == Field::CPPTYPE_STRING ||
              given_values(table, field).empty())
      << "make this field `optional`";
}

/// Adds the fields that no key stands for to `spare`.
void expect_keys_fit(const std::vector<Key>& keys, Message& table, std::set<std::string>& spare) {
  const google::protobuf::Descriptor& fields = *table.GetDescriptor();
  for (int i = 0; i < fields.field_count(); ++i)
    spare.insert(fields.name() + "." + fields.field(i)->name());
  for (const Key& key : keys) {
    SCOPED_TRACE(fields.name() + ": the key " + key.name);
    EXPECT_THAT(key.help, testing::EndsWith("."));
    if (key.type == KeyType::kInputFiles) continue;
    const Field& field = field_of(table, key);
    spare.erase(fields.name() + "." + field.name());
    spare.erase(fields.name() + "." + key.field_for_number);
    ASSERT_TRUE(fits(key.type, field)) << "its field is a " << field.type_name();
    if (key.default_value) expect_a_usable_default(key, field, table);
    if (!key.keys.empty()) expect_keys_fit(key.keys, put_table(table, field), spare);
  }
}

TEST(Keys, EachHasAFieldOfItsTypeAndEachFieldHasAKey) {
  v1::CampaignSpec spec;
  std::set<std::string> spare;
  expect_keys_fit(campaign_keys(), spec, spare);
  for (const MethodKey& key : method_keys()) spare.erase("SolverSpec." + key.option.name);
  // Sextant fills these in.
  EXPECT_THAT(spare, testing::UnorderedElementsAre(
                         "CampaignSpec.files", "CampaignSpec.formula_only", "CampaignSpec.source",
                         "VariableSpec.name", "NamedNumber.name", "NamedNumber.is_whole",
                         "ConstraintSpec.name", "ScatterSpec.name", "OutputSpec.name",
                         "ObjectiveSpec.maximize", "ObjectiveSpec.second_formula",
                         "ObjectiveSpec.maximize_second", "SolverSpec.options", "FitSpec.name",
                         "FitSpec.measurements", "StartSpec.lesson", "StartSpec.dropped",
                         "CaseSpec.name", "CaseSpec.values", "CaseSpec.files"));
}

TEST(Keys, NoMethodTakesTheNameOfAnotherKeyOfSolver) {
  ASSERT_FALSE(method_keys().empty());
  for (const MethodKey& key : method_keys()) {
    EXPECT_EQ(std::ranges::count(keys_of_table("solver"), key.option.name, &Key::name), 0)
        << key.option.name;
    EXPECT_NE(key.option.name, "options");
  }
}

TEST(Keys, DefaultsFillInOnlyWhatWasLeftOut) {
  const v1::CampaignSpec spec =
      spec_from_toml(drag_campaign("max_attempts = 0\n[slurm]\nslots = 4"));
  EXPECT_FALSE(spec.slurm().has_nodes());
  const v1::SlurmSpec slurm = with_defaults(spec.slurm());
  EXPECT_EQ(slurm.slots(), 4);
  EXPECT_EQ(slurm.nodes(), 1);
  EXPECT_EQ(slurm.idle_timeout_seconds(), 300);
  EXPECT_FALSE(slurm.has_cpus());
  EXPECT_EQ(with_defaults(spec.simulation()).max_attempts(), 0);
  EXPECT_EQ(with_defaults(v1::SimulationSpec()).max_attempts(), 3);
}

TEST(MethodOptions, ThatHaveNoFieldOfTheirOwnTravelInTheList) {
  v1::SolverSpec solver;
  set_option(solver, "shrink", 0.25);
  set_option(solver, "shrink", 0.5);
  set_option(solver, "verbose", false);
  set_option(solver, "order", std::string("random"));
  add_multiplier(solver, "weights", "stress", 2);
  EXPECT_EQ(solver.options_size(), 4);
  EXPECT_EQ(given_options(solver),
            (std::map<std::string, OptionValue>{{"shrink", 0.5},
                                                {"verbose", false},
                                                {"order", std::string("random")},
                                                {"weights", Multipliers{{"stress", 2}}}}));
}

TEST(MethodOptions, OfReleasedMethodsKeepTheirFieldsAndTheirOrder) {
  const std::string constraints = "[constraints]\nb = 'lift >= 1'\na = 'mass <= 2'\n[solver]\n";
  const v1::SolverSpec mads =
      spec_from_toml(
          drag_campaign(constraints +
                        "method = 'mads'\nmodel_search = false\nsubproblem_solver = 'l1-penalty'"))
          .solver();
  EXPECT_EQ(mads.ShortDebugString(),
            R"(method: "mads" model_search: false subproblem_solver: "l1-penalty")");
  const v1::SolverSpec ecdfo =
      spec_from_toml(
          drag_campaign(constraints +
                        "method = 'ecdfo'\nresample = true\nmultipliers = { b = 1, a = 2 }"))
          .solver();
  EXPECT_EQ(
      ecdfo.ShortDebugString(),
      R"(method: "ecdfo" resample: true multipliers { constraint: "b" value: 1 } multipliers { constraint: "a" value: 2 })");
}

TEST(MethodOptions, InTheListReachTheirMethodOrAreRefused) {
  v1::CampaignSpec spec = spec_from_toml(drag_campaign("[solver]\nmethod = 'mads'"));
  v1::MethodOption& option = *spec.mutable_solver()->add_options();
  option.set_name("model_search");
  option.set_flag(false);
  EXPECT_EQ(check_spec(spec).definition->settings.options.at("model_search"), OptionValue(false));
  const auto is_refused_with = [](const char* words) {
    return testing::ThrowsMessage<InvalidSpec>(testing::HasSubstr(words));
  };
  option.set_number(1);
  EXPECT_THAT([&] { return check_spec(spec); }, is_refused_with("give true or false"));
  option.set_name("resample");
  EXPECT_THAT(
      [&] { return check_spec(spec); },
      is_refused_with(R"(it is for method = "sqpdfo-classic" or "ecdfo"; set one of those)"));
  option.set_name("no_such_option");
  EXPECT_THAT([&] { return check_spec(spec); }, is_refused_with("no method has this option"));
}

}  // namespace
}  // namespace sextant
