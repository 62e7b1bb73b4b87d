#include "client/view/advice.h"

#include <fmt/format.h>

#include "client/view/budget.h"
#include "client/view/findings.h"
#include "client/view/scatter.h"
#include "common/os/shell.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// "`sextant run wing.toml`"
std::string run_command(const CampaignView& campaign) {
  return fmt::format("`sextant run {}`", file_word(campaign.spec));
}

std::string while_running(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  if (!status.unreachable_coordinator().empty()) {
    return fmt::format(
        "Its coordinator, {}, does not answer here. It may hang, or listen only on its own host: "
        "go there, or start it with --listen 0.0.0.0.",
        status.unreachable_coordinator());
  }
  if (campaign.is_interrupted()) {
    // `run` would simulate on this machine what was meant for the cluster.
    if (status.has_pool()) {
      return "To go on from the stored results, start sextantd: `sextantd --listen 0.0.0.0 "
             "--detach`. If the last one "
             "ended when you logged out, run it as a service or as a job instead.";
    }
    return fmt::format("To go on from the stored results, repeat its {}, or start sextantd.",
                       status.is_exploring() ? "`sextant eval`, `sample`, `sweep` or `scatter`"
                                             : run_command(campaign));
  }
  if (campaign.lacks_workers()) return "No worker is connected. Start one with `sextant-worker`.";
  return fmt::format("Follow it with `sextant watch {}`.", shell_word(status.name()));
}

std::string after_convergence(const CampaignView& campaign) {
  if (!campaign.has_objective()) return "Use the design.";
  const std::string best = fmt::format("`sextant best {}`", shell_word(campaign.status.name()));
  if (has_two_objectives(campaign.spec)) {
    return fmt::format("Choose a design from the front, which {} shows. {}", best,
                       is_global(campaign.spec)
                           ? "Better designs may exist between those that were tried."
                           : R"(The search is local; search = "global" may find better designs.)");
  }
  if (is_global(campaign.spec)) {
    return fmt::format(
        "Use the best design, or another of the optima that {} lists. A better one may exist.",
        best);
  }
  return fmt::format(
      "Use the design. {}The search is local; another start{} may find a better one.",
      to_settings(campaign.spec).worthwhile
          ? "To go on for smaller gains, lower `worthwhile` and run the file again. "
          : "",
      campaign.is_under_scatter() ? "" : R"(, or search = "global" under [solver],)");
}

/// A global search does not depend on its start.
std::string how_to_search_elsewhere(const CampaignView& campaign) {
  return is_global(campaign.spec) ? ""
                                  : " To search elsewhere, give another start and pass --fresh.";
}

std::string after_budget(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  const std::string keys = spent_keys(campaign.spec, status);
  const std::string flags = flags_to_go_on(status);
  if (flags.empty()) {
    return fmt::format("To go on, raise {}, and submit the file again. No result is lost.", keys);
  }
  return fmt::format(
      "To go on, raise {} and run the file again, or use `sextant resume {} {}`. No result is "
      "lost.",
      keys, shell_word(status.name()), flags);
}

std::string after_failures(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  const auto& failures = status.recent_failures();
  return fmt::format(
      "Read the cause with `sextant logs {0} {1}`, and mend it. Then `sextant retry {0}` runs the "
      "failed designs again, at no cost in budget.{2}",
      shell_word(status.name()), failures.empty() ? 1 : failures.rbegin()->id(),
      status.has_best() ? ""
      : status.is_exploring()
          ? fmt::format(" If only these designs cannot be simulated, `sextant resume {}` goes on "
                        "with the others.",
                        shell_word(status.name()))
          : " If the simulator is sound but cannot handle designs like the start, "
            "give another start and pass --fresh.");
}

/// An optimum lies on its limits, so about half of the parts that are built to it break each one.
std::string warning_on_margins(const CampaignView& campaign) {
  if (campaign.status.state() != v1::CampaignStatus::STATE_FINISHED ||
      !campaign.status.best().feasible())
    return "";
  std::vector<std::string> names;
  for (const ConstraintState& each : best_constraint_states(campaign)) {
    const Constraint& own = each.constraint;
    if (each.kind == ConstraintState::Kind::kActive && own.lower < own.upper && !own.probability &&
        !requirement_of(campaign.spec.constraints(each.index), campaign.spec).formula.has_moments())
      names.push_back(own.name);
  }
  if (names.empty()) return "";
  return fmt::format(
      " The design has no margin at {}, so any scatter of its inputs may break {}. {}",
      listed(names), names.size() == 1 ? "that limit" : "those limits",
      campaign.spec.scatter().empty()
          ? fmt::format("To see how often, add [scatter] and use `sextant scatter {}`.",
                        file_word(campaign.spec))
          : "A constraint's `probability` has the search keep one.");
}

std::string plain_advice(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  const std::string name = shell_word(status.name());
  const std::string& reason = status.reason();
  if (campaign.is_running()) return while_running(campaign);
  if (status.kept_results_differ())
    return fmt::format(
        "Start again with `sextant run {} --fresh`, from the best design if you write it into the "
        "file.",
        file_word(campaign.spec));
  if (reason == "converged" && status.best().feasible()) return after_convergence(campaign);
  if (reason == "budget") return after_budget(campaign);
  if (reason == "infeasible") {
    return "No design in the region that was searched is feasible; one may lie elsewhere. "
           "Relax a violated constraint or widen the bounds, and run the file again: the stored "
           "results are kept." +
           how_to_search_elsewhere(campaign);
  }
  if (reason == "stalled" || reason == "converged") {
    return "To go on from the stored results, edit the bounds, the constraints or [solver] as the "
           "cause of the stop suggests, and run the file again." +
           how_to_search_elsewhere(campaign);
  }
  if (reason == "simulation_failing") return after_failures(campaign);
  if (status.is_exploring() && (status.requested_pending() > 0 || status.studied_evaluation() > 0 ||
                                status.renewed_evaluation() > 0)) {
    return fmt::format(
        "To simulate the other designs, repeat the command that asked for them. `sextant cancel "
        "{}` withdraws them.",
        name);
  }
  if (status.rounds() == 0 && status.requested() > 0) {
    return fmt::format(
        "`sextant effects {}` shows which variables matter. To optimize from these results, {}use "
        "{}.",
        name, has_goal(campaign.spec) ? "" : "add an [objective] and ",
        campaign.spec.has_slurm() ? "`sextant submit`" : run_command(campaign));
  }
  return fmt::format("To carry it on, run the campaign file again, or use `sextant resume {}`.",
                     name);
}

/// What must be settled before the best design's figures can be believed.
std::string first_check(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  const v1::Evaluation& best = status.best();
  std::string words;
  if (!best.warnings().empty())
    words = fmt::format(
        "First make sure that the best design's outputs are the right quantities, since their "
        "reading has changed: see `sextant logs {} {}`. ",
        shell_word(status.name()), best.id());
  if (campaign.is_running() || status.kept_results_differ() || status.renewed_evaluation() > 0)
    return words;
  std::string check;
  if (campaign.scatter && campaign.scatter->kept_results() > 0)
    check = command_to_renew_copies(campaign.spec, *campaign.scatter);
  if (best.earlier_model()) check = command_to_renew(campaign.spec, best);
  return check.empty() ? words
                       : fmt::format(
                             "{}Do not rely on the design until {} has confirmed it with the "
                             "present simulation. After that: ",
                             words, check);
}

std::string advice_with(const CampaignView& campaign, const std::string& known) {
  if (campaign.shows_another) {
    const std::string name = shell_word(campaign.status.name());
    return campaign.location.in_commands_of(fmt::format(
        "`sextant logs {} {}` shows what it printed.{}", name, campaign.status.best().id(),
        has_goal(campaign.spec)
            ? fmt::format(" This is not the best design, which `sextant best {}` shows.", name)
            : ""));
  }
  return campaign.location.in_commands_of(first_check(campaign) +
                                          (known.empty() ? "" : known + " ") +
                                          plain_advice(campaign) + warning_on_margins(campaign));
}

}  // namespace

std::string what_is_known(const CampaignView& campaign) {
  const std::string& reason = campaign.status.reason();
  if (reason != "budget" && reason != "stalled" &&
      (reason != "converged" || campaign.status.best().feasible()))
    return "";
  if (!campaign.status.has_best()) return no_success_in_words(campaign) + ".";
  if (!campaign.status.best().feasible()) {
    return "No feasible design was found, and it is not known whether one exists.";
  }
  if (has_two_objectives(campaign.spec)) {
    return "The designs on the front are feasible, but the front may have gaps, and better designs "
           "may exist.";
  }
  if (is_global(campaign.spec) && campaign.has_objective())
    return "The best design is feasible, but the search is not complete, and a better one may "
           "exist.";
  return campaign.has_objective() ? "The best design is feasible, but not shown to be an optimum."
                                  : "The best design is feasible.";
}

std::string advice(const CampaignView& campaign) {
  return advice_with(campaign, what_is_known(campaign));
}

std::string next_step(const CampaignView& campaign) {
  return advice_with(campaign, "");
}

}  // namespace sextant
