#include "check/check.hpp"

#include <genlin/error.hpp>
#include <map>

#include "check/suite.hpp"
#include "runtime/catalogue/process.hpp"
#include "text/words.hpp"

namespace genlin::check {
namespace {

std::vector<Check> checks_of(const Entry& entry) {
  static const std::map<std::string, std::vector<Check> (*)()> suites{
      {"problem", problem_checks},
      {"method", method_checks},
      {"starter", starter_checks},
      {"nonlinear", nonlinear_checks},
      {"linear", linear_checks},
      {"controller", controller_checks},
      {"construction", construction_checks}};
  std::vector<Check> checks;
  if (entry.definition.is_null()) checks = declaration_checks();
  // A family is exercised through its tableaux, and a reader through files.
  if (entry.needs_definition || entry.kind == "reader") return checks;
  for (const Check& check : suites.at(entry.kind)()) checks.push_back(check);
  return checks;
}

/// The verdict as one digit, then the detail.
std::string answer_of(const Check& check, const Subject& subject) {
  const auto answer = [](Verdict verdict, const std::string& detail) {
    return std::to_string(static_cast<int>(verdict)) + detail;
  };
  try {
    return answer(Verdict::passed, check.run(subject));
  } catch (const Skip& skip) {
    return answer(Verdict::skipped, skip.what());
  } catch (const Unsuited& refusal) {
    return answer(Verdict::skipped, refusal.reason());
  } catch (const std::exception& error) {
    return answer(Verdict::failed, error.what());
  } catch (...) {
    return answer(Verdict::failed, "an exception crossed the plugin boundary");
  }
}

Outcome run_apart(const Check& check, const Subject& subject, std::chrono::seconds limit) {
  const ProcessOutcome child = ask_fork([&] { return answer_of(check, subject); }, limit);
  if (!child.accident.empty()) return {check.name, Verdict::failed, child.accident};
  if (child.answer.empty()) {
    return {check.name, Verdict::failed,
            "ended the process with exit code " + std::to_string(child.exit_code)};
  }
  return {check.name, static_cast<Verdict>(child.answer[0] - '0'), child.answer.substr(1)};
}

/// No plugin is involved, and the children then need not repeat the analysis.
Outcome check_tableau(const Subject& subject) {
  try {
    const auto checked = subject.catalogue.tableau(subject.entry.definition);
    return {"tableau", Verdict::passed,
            "order " + std::to_string(checked->tableau.order) + ", stage order " +
                std::to_string(checked->tableau.stage_order)};
  } catch (const InputError& error) {
    return {"tableau", Verdict::failed, error.what()};
  }
}

}  // namespace

Json Subject::recipe(std::vector<Json::Member> keys) const {
  keys.emplace_back(entry.kind, entry.name);
  return Json::object(std::move(keys));
}

void require(bool holds, const std::string& finding) {
  if (!holds) throw Finding(finding);
}

std::string figure(double value) { return short_text(value, 2); }

void check_component(const Catalogue& catalogue, const Entry& entry, std::chrono::seconds limit,
                     const std::function<void(const Outcome&)>& report) {
  const Subject subject{catalogue, entry};
  if (entry.kind == "method" && !entry.definition.is_null()) {
    const Outcome outcome = check_tableau(subject);
    report(outcome);
    if (outcome.verdict == Verdict::failed) return;
  }
  for (const Check& check : checks_of(entry)) {
    const Outcome outcome = run_apart(check, subject, limit);
    report(outcome);
    if (check.is_needed && outcome.verdict != Verdict::passed) return;
  }
}

}  // namespace genlin::check
