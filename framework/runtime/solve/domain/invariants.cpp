#include "runtime/solve/domain/invariants.hpp"

#include <algorithm>
#include <limits>

namespace genlin {
namespace {

/// In tolerances. It about doubles from one audit to the next.
constexpr double tolerable_drift = 1e-2;

}  // namespace

void Invariants::restart(const double* y) {
  if (domain_ == nullptr || system_.original().mass_starts != nullptr) return;
  y_start_.assign(y, y + system_.original().n);
  y_enforced_.clear();
  system_.balance({});
  state_.next_audit = 0;
}

bool Invariants::audit(double elapsed, const double* y) {
  // Rounding needs this long to move a state by that much.
  const double rounding_rate =
      std::numeric_limits<double>::epsilon() * system_.jacobian_watch().largest_row();
  const double safe_time = tolerable_drift * settings_.rtol / rounding_rate;
  constexpr double stiffening = 16;  // by which that rate may grow unseen
  state_.next_audit = std::clamp(safe_time, 2 * std::abs(elapsed), stiffening * std::abs(elapsed));
  if (std::abs(elapsed) < safe_time) return false;
  const double* row = nullptr;
  const int count = domain_->invariants(system_.original().self, &row);
  if (count == 0) state_.next_audit = HUGE_VAL;
  bool drifts = !y_enforced_.empty();
  bool is_off = false;
  for (int k = 0; k < count; ++k, row += y_start_.size()) {
    double total = 0, first_total = 0, allowed = 0;
    for (int i = 0; i < std::ssize(y_start_); ++i) {
      total += row[i] * y[i];
      first_total += row[i] * y_start_[i];
      allowed += std::abs(row[i]) * settings_.tolerance(i, y[i]);
    }
    drifts |= std::abs(total - first_total) > tolerable_drift * allowed;
    is_off |= std::abs(total - first_total) > allowed;
  }
  if (drifts) enforce(y);
  return is_off;
}

void Invariants::restore(double* y) const {
  for (const System::Balance& balance : balances_at(y)) {
    double value = y_start_[balance.state];
    for (const auto& [i, factor] : balance.terms) value -= factor * y_start_[i];
    for (const auto& [i, factor] : balance.terms) value += factor * y[i];
    y[balance.state] = value;
  }
}

std::vector<System::Balance> Invariants::balances_at(const double* y) const {
  const int n = system_.original().n;
  const double* given = nullptr;
  const int count = domain_->invariants(system_.original().self, &given);
  std::vector<double> rows(given, given + static_cast<size_t>(count) * n);
  const auto row = [&](int k) { return &rows[static_cast<size_t>(k) * n]; };
  std::vector<System::Balance> balances(count);
  // Gauss-Jordan elimination, so that no balance uses the state of another.
  for (int k = 0; k < count; ++k) {
    const auto size = [&](int i) { return std::abs(row(k)[i]) * settings_.tolerance(i, y[i]); };
    int& largest = balances[k].state;
    for (int i = 1; i < n; ++i) largest = size(i) > size(largest) ? i : largest;
    for (int other = 0; other < count; ++other) {
      const double factor = other != k ? row(other)[largest] / row(k)[largest] : 0;
      for (int i = 0; i < n && factor != 0; ++i) row(other)[i] -= factor * row(k)[i];
      if (other != k) row(other)[largest] = 0;
    }
  }
  for (int k = 0; k < count; ++k) {
    const int own = balances[k].state;
    for (int i = 0; i < n; ++i) {
      if (i != own && row(k)[i] != 0) balances[k].terms.emplace_back(i, -row(k)[i] / row(k)[own]);
    }
  }
  return balances;
}

void Invariants::enforce(const double* y) {
  if (y_start_.empty()) return;
  if (y != y_enforced_.data()) y_enforced_.assign(y, y + y_start_.size());
  system_.balance(balances_at(y));
}

void Invariants::transfer_state(Archive& archive) {
  archive(y_start_, y_enforced_, state_);
  if (archive.restoring() && !y_enforced_.empty()) enforce(y_enforced_.data());
}

}  // namespace genlin
