#include "runtime/solve/switching/agenda.hpp"

#include <algorithm>

#include "runtime/compose/component.hpp"
#include "runtime/solve/failure.hpp"
#include "runtime/solve/system.hpp"
#include "text/words.hpp"

namespace genlin {
namespace {

constexpr size_t max_events = 1'000'000;
/// The places of an event's delay and priority among its values.
constexpr size_t delay_place = 0, priority_place = 1, first_value = 2;

/// The nth number of a fixed sequence that passes for random (SplitMix64, by Steele, Lea and
/// Flood).
uint64_t draw(uint64_t n) {
  uint64_t z = (n + 1) * 0x9E3779B97F4A7C15;
  z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
  z = (z ^ z >> 27) * 0x94D049BB133111EB;
  return z ^ z >> 31;
}

}  // namespace

Json portable(const std::vector<double>& values) {
  Json list = Json::array();
  for (const double x : values)
    list.push_back(std::isfinite(x) ? Json(x)
                                    : Json(std::isnan(x) ? "nan"
                                           : x > 0       ? "inf"
                                                         : "-inf"));
  return list;
}

std::vector<double> from_portable(const Json& values) {
  std::vector<double> list;
  for (const Json& x : values.items())
    list.push_back(x.is_number() ? x.number()
                   : x == "inf"  ? HUGE_VAL
                   : x == "-inf" ? -HUGE_VAL
                                 : NAN);
  return list;
}

Agenda::Agenda(const genlin_problem& problem, const Settings& settings, const Switches& switches)
    : problem_(problem),
      settings_(settings),
      switches_(switches),
      extension_(extension_of<genlin_ext_events>(problem, GENLIN_EXT_EVENTS)),
      parameters_(extension_of<genlin_ext_parameters>(problem, GENLIN_EXT_PARAMETERS)),
      rules_(problem.event_count) {
  for (int k = 0; k < problem.event_count; ++k) {
    rules_[k].sign_switch = switches.first_event_function() + k;
    if (extension_ != nullptr) rules_[k] = widened<genlin_event>(extension_->events[k]);
    if (rules_[k].trigger == GENLIN_ON_CONDITION) conditions_.resize(problem.event_count);
  }
}

std::string Agenda::name(int event) const {
  const char* name = rules_[event].name;
  const bool is_named = name != nullptr && *name != '\0';
  return "event " + std::to_string(event) + (is_named ? std::string(" (") + name + ")" : "");
}

void Agenda::reset(double t) {
  triggers_.assign(rules_.size(), {});
  queue_.clear();
  has_looked_ = false;
  draws_ = 0;
  if (!parameter_values_.empty()) parameters_->change(problem_.self, parameters_->values);
  parameter_values_.clear();
  for (int k = 0; k < std::ssize(rules_); ++k) {
    int64_t& occurrence = triggers_[k].occurrence;
    if (rules_[k].trigger == GENLIN_ON_PERIOD && settings_.precedes(scheduled(k, 0), t)) {
      occurrence =
          static_cast<int64_t>(std::min(std::abs(t - scheduled(k, 0)) / rules_[k].every, 1e15));
    }
    // Times before the run are dropped. Rounding may leave this loop a few of a period's.
    const int64_t last = occurrence + rules_[k].time_count + 4;
    while (occurrence < last &&
           settings_.precedes(settings_.just_after(scheduled(k, occurrence)), t))
      ++occurrence;
  }
}

double Agenda::scheduled(int event, int64_t occurrence) const {
  const genlin_event& rule = rules_[event];
  const bool is_backward = settings_.t1 < settings_.t0;
  if (rule.trigger == GENLIN_ON_TIMES && occurrence < rule.time_count)
    return rule.times[is_backward ? rule.time_count - 1 - occurrence : occurrence];
  if (rule.trigger != GENLIN_ON_PERIOD) return NAN;
  const bool has_first = !std::isnan(rule.from);
  const double time = (has_first ? rule.from : settings_.t0) +
                      static_cast<double>(occurrence + (has_first ? 0 : 1)) *
                          (is_backward ? -rule.every : rule.every);
  return settings_.precedes(settings_.just_after(rule.until), time) ? NAN : time;
}

bool Agenda::is_due(double time, double now) const {
  return !std::isnan(time) && !settings_.precedes(settings_.just_after(now), time);
}

double Agenda::next_time() const {
  double earliest = NAN;
  const auto see = [&](double time) {
    if (std::isnan(earliest) || settings_.precedes(time, earliest)) earliest = time;
  };
  for (int k = 0; k < std::ssize(rules_); ++k) see(scheduled(k, triggers_[k].occurrence));
  for (const Entry& entry : queue_) see(entry.time);
  return earliest;
}

std::vector<double> Agenda::evaluate(int event, double t, const double* y) const {
  std::vector<double> values{0, NAN};
  values.resize(first_value + 2 * static_cast<size_t>(rules_[event].target_count));
  if (extension_ != nullptr &&
      extension_->evaluate(problem_.self, event, t, y, values.data()) != GENLIN_OK)
    throw Failure{name(event) + " cannot be evaluated"};
  return values;
}

void Agenda::enqueue(int event, double t, const double* y, bool is_firm) {
  std::vector<double> values = evaluate(event, t, y);
  const double delay = values[delay_place];
  if (!(delay >= 0)) throw Failure{"the delay of " + name(event) + " is " + short_text(delay)};
  const double time = t + (settings_.t1 < settings_.t0 ? -delay : delay);
  queue_.push_back({event, time, is_firm && delay == 0, std::move(values)});
}

void Agenda::look_at_sign(int event, double t, const double* y) {
  const double x = switches_[rules_[event].sign_switch].member;
  if (std::isnan(x)) throw Failure{"the function of " + name(event) + " is NaN"};
  Trigger& trigger = triggers_[event];
  const int before = std::exchange(trigger.side, x > 0 ? 1 : x < 0 ? -1 : 0);
  if (before == 0 || before == trigger.side || trigger.has_fired) return;
  if (!has(event, GENLIN_EVENT_RISING | GENLIN_EVENT_FALLING) ||
      has(event, before < 0 ? GENLIN_EVENT_RISING : GENLIN_EVENT_FALLING)) {
    trigger.has_fired = true;
    enqueue(event, t, y, true);
  }
}

void Agenda::look(double t, const double* y, bool is_fleeting) {
  if (!conditions_.empty() && problem_.events(problem_.self, t, y, conditions_.data()) != GENLIN_OK)
    throw Failure{"the conditions of the events failed"};
  const bool is_start = !std::exchange(has_looked_, true);
  for (int k = 0; k < std::ssize(rules_); ++k) {
    Trigger& trigger = triggers_[k];
    const uint32_t flags = rules_[k].flags;
    if (rules_[k].trigger == GENLIN_ON_SIGN) {
      look_at_sign(k, t, y);
    } else if (rules_[k].trigger == GENLIN_ON_CONDITION) {
      const bool holds = conditions_[k] > 0;
      const bool held = std::exchange(trigger.side, holds ? 1 : 0) != 0;
      if (holds && (is_start ? (flags & GENLIN_AT_START) != 0 : !held))
        enqueue(k, t, y, is_fleeting);
      if (held && !holds && (flags & GENLIN_CANCELLABLE) != 0)
        std::erase_if(queue_,
                      [k](const Entry& entry) { return entry.event == k && !entry.is_firm; });
    } else if (is_due(scheduled(k, trigger.occurrence), t)) {
      ++trigger.occurrence;
      enqueue(k, t, y, true);
    }
  }
  if (is_fleeting) return;
  // They have outlived the instant that triggered them, and are from now on like any other.
  for (Entry& entry : queue_) entry.is_firm = false;
}

bool Agenda::interrupts(double t) const {
  return std::ranges::any_of(queue_, [&](const Entry& entry) {
    return is_due(entry.time, t) && has(entry.event, GENLIN_EVENT_SETS | GENLIN_EVENT_STOP);
  });
}

/// Events without a priority come last, in the order of the queue. Equal priorities draw lots.
std::optional<size_t> Agenda::choose(double t, const double* y) {
  std::vector<size_t> due;
  for (size_t j = 0; j < queue_.size(); ++j) {
    if (is_due(queue_[j].time, t)) due.push_back(j);
  }
  if (due.empty()) return std::nullopt;
  std::vector<size_t> best;
  double highest = -HUGE_VAL;
  for (const size_t j : due) {
    if (due.size() == 1 || std::isnan(queue_[j].values[priority_place])) continue;
    const double priority = evaluate(queue_[j].event, t, y)[priority_place];
    if (priority > highest) best.clear();
    if (priority >= highest) best.push_back(j);
    highest = std::max(highest, priority);
  }
  return best.empty() ? due[0] : best.size() == 1 ? best[0] : best[draw(draws_++) % best.size()];
}

void Agenda::assign(const Entry& entry, double t, double* y) {
  const genlin_event& rule = rules_[entry.event];
  std::vector<double> changed(y, y + problem_.n);
  bool changes_parameter = false;
  bool is_sound = extension_ != nullptr ||
                  problem_.apply_event(problem_.self, entry.event, t, changed.data()) == GENLIN_OK;
  const std::vector<double> now = evaluate(entry.event, t, y);
  const std::vector<double>& values =
      (rule.flags & GENLIN_VALUES_AT_TRIGGER) != 0 ? entry.values : now;
  for (int j = 0; j < rule.target_count; ++j) {
    const size_t place = first_value + 2 * static_cast<size_t>(j);
    const int parameter = rule.targets[j] - problem_.n;
    if (parameter >= 0 && parameter_values_.empty())
      parameter_values_.assign(parameters_->values, parameters_->values + parameters_->count);
    (parameter >= 0 ? parameter_values_[parameter] : changed[rule.targets[j]]) =
        values[place] * now[place + 1];
    changes_parameter |= parameter >= 0;
  }
  if (changes_parameter) parameters_->change(problem_.self, parameter_values_.data());
  if (!is_sound || !all_finite(changed.data(), problem_.n))
    throw Failure{name(entry.event) + " sets a state to a value that is not finite"};
  std::ranges::copy(changed, y);
}

std::optional<int> Agenda::execute_next(double t, double* y, std::vector<Result::Event>& record) {
  const std::optional<size_t> chosen = choose(t, y);
  if (!chosen) return std::nullopt;
  const Entry entry = std::move(queue_[*chosen]);
  queue_.erase(queue_.begin() + static_cast<ptrdiff_t>(*chosen));
  if (record.size() >= max_events)
    throw Failure{"more than " + std::to_string(max_events) + " events"};
  record.push_back({entry.event, t, {y, y + problem_.n}});
  if (has(entry.event, GENLIN_EVENT_SETS)) assign(entry, t, y);
  return entry.event;
}

std::vector<int> Agenda::end_instant() {
  std::vector<int> roots;
  for (int k = 0; k < std::ssize(rules_); ++k) {
    if (std::exchange(triggers_[k].has_fired, false) && has(k, GENLIN_EVENT_SETS) &&
        (rules_[k].flags & GENLIN_DELAYED) == 0) {
      roots.push_back(rules_[k].sign_switch);
    }
  }
  return roots;
}

void Agenda::rest_at_root(int sign_switch) {
  for (size_t k = 0; k < rules_.size(); ++k) {
    if (rules_[k].trigger == GENLIN_ON_SIGN && rules_[k].sign_switch == sign_switch)
      triggers_[k].side = 0;
  }
}

Json Agenda::progress() const {
  Json triggers = Json::array();
  for (const Trigger& trigger : triggers_)
    triggers.push_back(Json::array({trigger.side, trigger.occurrence}));
  Json queue = Json::array();
  for (const Entry& entry : queue_)
    queue.push_back(Json::array({entry.event, portable({entry.time}), portable(entry.values)}));
  return Json::object({{"triggers", std::move(triggers)},
                       {"queue", std::move(queue)},
                       {"parameters", portable(parameter_values_)},
                       {"draws", draws_}});
}

void Agenda::resume(const Json& progress) {
  has_looked_ = true;
  for (size_t k = 0; k < triggers_.size(); ++k) {
    const Json& saved = progress.at("triggers").at(k);
    triggers_[k] = {static_cast<int>(saved.at(0).integer()),
                    std::max<int64_t>(0, saved.at(1).integer())};
  }
  for (const Json& saved : progress.at("queue").items()) {
    const int64_t event = saved.at(0).integer();
    if (event < 0 || event >= std::ssize(rules_)) saved.refuse("there is no such event");
    queue_.push_back({static_cast<int>(event), from_portable(saved.at(1)).at(0), false,
                      from_portable(saved.at(2))});
    queue_.back().values.resize(first_value + 2 * static_cast<size_t>(rules_[event].target_count));
  }
  draws_ = progress.at("draws").integer();
  if (parameters_ == nullptr || progress.at("parameters").size() == 0) return;
  parameter_values_ = from_portable(progress.at("parameters"));
  parameter_values_.resize(parameters_->count);
  parameters_->change(problem_.self, parameter_values_.data());
}

}  // namespace genlin
