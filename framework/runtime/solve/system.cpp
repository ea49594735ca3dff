#include "runtime/solve/system.hpp"

#include <algorithm>
#include <cmath>
#include <genlin/kit/system.hpp>

#include "runtime/solve/switching/sliding.hpp"

namespace genlin {
namespace {

System& system_of(void* self) { return *static_cast<System*>(self); }

}  // namespace

System::System(const genlin_problem& problem, const Settings& settings, genlin_work& work, Log& log)
    : problem_(problem),
      work_(work),
      settings_(settings),
      table_(problem),
      jacobian_size_(kit::jacobian_size(problem)),
      watch_(problem),
      outside_(problem.n, log),
      held_(problem.n),
      clipped_(problem.n),
      scratch_(problem.n) {
  complete();
  if (problem.jacobian == nullptr) differences();
  reset();
}

void System::complete() {
  table_.self = this;
  table_.t0 = settings_.t0;
  table_.t1 = settings_.t1;
  table_.f = evaluate<&genlin_problem::f>;
  table_.jacobian = [](void* self, double t, const double* y, double* values) {
    System& system = system_of(self);
    return system.jacobian(system.problem_.jacobian, system.table_.f, t, y, values);
  };
  table_.total_derivative = [](void* self, double t, const double* y, const double* v,
                               double* out) {
    return system_of(self).total_derivative(t, y, v, out);
  };
  table_.implicit_part = table_.f;
  table_.implicit_jacobian = table_.jacobian;
  if (problem_.explicit_part != nullptr) {
    table_.explicit_part = evaluate<&genlin_problem::explicit_part>;
    table_.implicit_part = evaluate<&genlin_problem::implicit_part>;
    if (problem_.implicit_part == nullptr) {
      table_.implicit_part = [](void* self, double t, const double* y, double* out) {
        return system_of(self).unsplit_implicit_part(t, y, out);
      };
    }
    table_.implicit_jacobian = [](void* self, double t, const double* y, double* values) {
      System& system = system_of(self);
      return system.jacobian(system.problem_.implicit_jacobian, system.table_.implicit_part, t, y,
                             values);
    };
  }
  if (problem_.precondition != nullptr) {
    table_.precondition = [](void* self, double t, const double* y, double gamma, int32_t changed,
                             double* x) {
      System& system = system_of(self);
      const genlin_problem& problem = system.problem_;
      return system.noted(
          problem.precondition(problem.self, system.own_time(t), y, gamma, changed, x));
    };
  }
  // These are the time loop's business alone.
  table_.breakpoint_count = 0;
  table_.event_count = 0;
  table_.events = nullptr;
  table_.apply_event = nullptr;
  table_.solution = nullptr;
  table_.extension = nullptr;
}

void System::offer(QuadRun& quad) {
  quad_ = &quad;
  table_.extension = [](void* self, const char* id) -> const void* {
    return std::string_view(id) == GENLIN_EXT_QUAD ? system_of(self).quad_->offer() : nullptr;
  };
}

void System::enter(const TimeWindow& window) {
  watch_.forget();
  window_ = window;
  checks_jacobians_ = true;
  inspect(false);
}

void System::reset() {
  std::fill(held_.begin(), held_.end(), 0);
  held_count_ = 0;
  balances_.clear();
  trouble_ = {};
  has_undefined_jacobian_ = false;
  enter({settings_.t0, std::min(settings_.t0, settings_.t1), std::max(settings_.t0, settings_.t1)});
}

void System::transfer_state(Archive& archive) {
  archive(window_.origin, window_.earliest, window_.latest, window_.jumps_before,
          window_.jumps_after, careful_, inspecting_, trouble_, held_, held_count_);
  watch_.transfer_state(archive);
  outside_.transfer_state(archive);
}

void System::error_weights(const double* y, double* weights) const {
  genlin_setup tolerances{};
  tolerances.problem = &table_;
  tolerances.rtol = settings_.rtol;
  tolerances.atol = settings_.atol.data();
  kit::error_weights(Setup(tolerances), y, 1, weights);
}

double System::largest_move(const double* impulse, const double* y) const {
  double largest = 0;
  for (int i = 0; i < problem_.n; ++i) {
    const double mass = watch_.mass(i);
    const double move = mass > 0 ? std::abs(impulse[i]) / (mass * settings_.tolerance(i, y[i])) : 0;
    if (std::isnan(move)) return move;
    largest = std::max(largest, move);
  }
  return largest;
}

void System::evaluate_through(Sliding& sliding) {
  sliding_ = &sliding;
  choose_path();
}

bool System::is_sliding() const { return sliding_ != nullptr && sliding_->along(); }

void System::balance(std::vector<Balance> balances) {
  balances_ = std::move(balances);
  choose_path();
}

void System::inspect(bool on) {
  if (!on) trouble_ = {trouble_.failed};
  inspecting_ = on;
  choose_path();
}

void System::hold(int state, bool held) {
  held_count_ += (held ? 1 : 0) - held_[state];
  held_[state] = held ? 1 : 0;
}

void System::choose_path() {
  careful_ = inspecting_ || trouble_.failed || problem_.nonnegative != nullptr ||
             sliding_ != nullptr || !balances_.empty();
}

genlin_status System::noted(genlin_status status) {
  if (status == GENLIN_OK) return status;
  (status == GENLIN_RETRY ? trouble_.refused : trouble_.failed) = true;
  choose_path();
  return status == GENLIN_RETRY ? GENLIN_RETRY : GENLIN_FAILED;
}

Differences& System::differences() {
  if (!differences_) differences_.emplace(table_, settings_.rtol, settings_.atol);
  return *differences_;
}

template <genlin_function genlin_problem::*part>
genlin_status System::evaluate(void* self, double t, const double* y, double* out) {
  System& system = system_of(self);
  ++system.work_.f;
  const genlin_problem& problem = system.problem_;
  const double time = system.window_.origin + t;
  if (system.is_outside(time)) return system.evaluate_outside(problem.*part, time, y, out);
  if (system.careful_) return system.evaluate_with_care(problem.*part, time, y, out);
  const genlin_status status = (problem.*part)(problem.self, time, y, out);
  return status == GENLIN_OK ? status : system.noted(status);
}

genlin_status System::evaluate_outside(genlin_function part, double time, const double* y,
                                       double* out) {
  --work_.f;
  const Trouble before = trouble_;
  const auto at = [&](double when, double* values) {
    ++work_.f;
    if (!trouble_.failed) trouble_ = before;  // an f that is undefined out there is no trouble
    return evaluate_with_care(part, when, y, values);
  };
  return outside_.evaluate(window_, time, at, out);
}

genlin_status System::evaluate_with_care(genlin_function part, double t, const double* y,
                                         double* out) {
  if (trouble_.failed) return GENLIN_FAILED;
  const int n = problem_.n;
  const auto at = [&](const double* point) {
    return sliding_ != nullptr ? sliding_->evaluate(part, t, point, out)
                               : part(problem_.self, t, point, out);
  };
  genlin_status status = at(y);
  const auto undefined = [&] {
    return status == GENLIN_RETRY || (status == GENLIN_OK && !all_finite(out, n));
  };
  if (problem_.nonnegative != nullptr && undefined()) {
    // A trial value may dip below the bound, where f need not exist.
    for (int i = 0; i < n; ++i) clipped_[i] = problem_.nonnegative[i] != 0 && y[i] < 0 ? 0 : y[i];
    status = at(clipped_.data());
  }
  if (status != GENLIN_OK) return noted(status);
  if (inspecting_ && undefined() && all_finite(y, n)) {
    trouble_.not_finite = static_cast<int>(
        std::find_if_not(out, out + n, [](double x) { return std::isfinite(x); }) - out);
  }
  if (held_count_ == 0 && part == problem_.f) {
    for (const Balance& balance : balances_) {
      out[balance.state] = 0;
      for (const auto& [i, factor] : balance.terms) out[balance.state] += factor * out[i];
    }
  }
  if (held_count_ == 0) return GENLIN_OK;
  for (int i = 0; i < n; ++i) {
    if (held_[i] != 0 && out[i] * (settings_.t1 - settings_.t0) < 0) out[i] = 0;
  }
  return GENLIN_OK;
}

genlin_status System::unsplit_implicit_part(double t, const double* y, double* out) {
  const genlin_status status =
      std::max(table_.f(this, t, y, out), table_.explicit_part(this, t, y, scratch_.data()));
  for (int i = 0; i < problem_.n; ++i) out[i] -= scratch_[i];
  return status;
}

genlin_status System::jacobian(genlin_function exact, genlin_function of, double t, const double* y,
                               double* values) {
  ++work_.jacobians;
  if (trouble_.failed) return GENLIN_FAILED;
  if (exact != nullptr) {
    const genlin_status status = is_sliding() ? sliding_->jacobian(exact, own_time(t), y, values)
                                              : exact(problem_.self, own_time(t), y, values);
    if (status == GENLIN_OK && (!checks_jacobians_ || watch_.see(values))) {
      if (held_count_ > 0) drop_held_rows(t, y, values);
      return GENLIN_OK;
    }
    // Otherwise a formula such as that of d|v|/dv is 0/0 at a harmless point: differences cope.
    if (status != GENLIN_OK && status != GENLIN_RETRY) return noted(status);
  }
  const genlin_status status = differences().jacobian(of, t, y, values);
  return status != GENLIN_OK || !checks_jacobians_ || watch_.see(values) ? status : GENLIN_RETRY;
}

bool System::mends_jacobian(double t, const double* y) {
  if (checks_jacobians_ || trouble_.failed || problem_.jacobian == nullptr ||
      work_.jacobians == 0) {
    return false;
  }
  std::vector<double> values(jacobian_size_);
  has_undefined_jacobian_ =
      problem_.jacobian(problem_.self, own_time(t), y, values.data()) == GENLIN_OK &&
      !watch_.see(values.data());
  return has_undefined_jacobian_;
}

void System::drop_held_rows(double t, const double* y, double* values) {
  if (table_.f(this, t, y, scratch_.data()) != GENLIN_OK) return;
  for (size_t k = 0; k < jacobian_size_; ++k) {
    const size_t row =
        problem_.pattern_starts != nullptr ? problem_.pattern_rows[k] : k % problem_.n;
    if (held_[row] != 0 && scratch_[row] == 0) values[k] = 0;
  }
}

genlin_status System::total_derivative(double t, const double* y, const double* v, double* out) {
  constexpr size_t most_entries_per_state = 64;  // beyond this, two values of f are cheaper than J
  const int n = problem_.n;
  if (trouble_.failed) return GENLIN_FAILED;
  if (problem_.total_derivative != nullptr && held_count_ == 0 && !is_sliding()) {
    const auto at = [&](double when, double* values) {
      ++work_.f;
      return problem_.total_derivative(problem_.self, when, y, v, values);
    };
    const double time = window_.origin + t;
    const genlin_status status =
        noted(is_outside(time) ? outside_.evaluate(window_, time, at, out) : at(time, out));
    if (status != GENLIN_OK || all_finite(out, n)) return status;
  }
  const bool moves_y = std::any_of(v, v + n, [](double component) { return component != 0; });
  const bool use_jacobian = moves_y && problem_.jacobian != nullptr && !is_sliding() &&
                            jacobian_size_ <= most_entries_per_state * n;
  // Only the time that has passed and the length of the segment hint at how fast f varies in t.
  const double length = window_.latest - window_.earliest;
  const double time_scale = std::max(std::min(length, 1.0), 1e-3 * std::abs(t));
  genlin_status status = differences().along(
      t, y, use_jacobian || !moves_y ? nullptr : v, window_.earliest - window_.origin,
      window_.latest - window_.origin, time_scale > 0 ? time_scale : 1, out);
  if (!use_jacobian || status != GENLIN_OK) return status;
  jacobian_values_.resize(jacobian_size_);
  status = table_.jacobian(this, t, y, jacobian_values_.data());
  const int32_t* starts = problem_.pattern_starts;
  for (int j = 0, k = 0; j < n; ++j) {
    for (; k < (starts != nullptr ? starts[j + 1] : (j + 1) * n); ++k) {
      out[starts != nullptr ? problem_.pattern_rows[k] : k - j * n] += jacobian_values_[k] * v[j];
    }
  }
  return status;
}

}  // namespace genlin
