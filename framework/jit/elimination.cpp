#include "jit/elimination.hpp"

#include <span>

namespace genlin::jit {
namespace {

using model::Operand;
using Plan = kit::EliminationPlan;

constexpr Operand zero{Operand::constant, 0}, one{Operand::constant, 1};

Operand append(model::Code& code, Op op, Operand a, Operand b, Operand c = {}) {
  code.instructions.push_back({op, {a, b, c}});
  return {Operand::result, static_cast<int32_t>(code.instructions.size()) - 1};
}

/// The entries from `first` to `end`, listed by their row or column.
std::vector<std::vector<int32_t>> entries_by(int32_t Plan::Entry::*key, const Plan& plan,
                                             size_t first, size_t end) {
  std::vector<std::vector<int32_t>> lists(plan.pivots.size());
  for (size_t k = first; k < end; ++k)
    lists[plan.entries[k].*key].push_back(static_cast<int32_t>(k));
  return lists;
}

}  // namespace

model::Code factor_code(const Plan& plan) {
  const auto diagonal = static_cast<int32_t>(plan.entries.size());
  model::Code code;
  std::vector<Operand> values(diagonal + plan.pivots.size(), zero);
  for (int32_t k = 0; k < std::ssize(plan.layout.jacobian); ++k)
    values[plan.layout.jacobian[k]] = {Operand::state, k};
  std::vector<std::vector<Plan::Update>> updates(values.size());
  for (const Plan::Update& update : plan.updates) updates[update.target].push_back(update);

  const auto reduced = [&](int32_t place) {
    Operand value = values[place];
    if (value.source == Operand::state)
      value = append(code, Op::multiply, {Operand::time, 0}, value);
    if (place >= diagonal) value = append(code, Op::add, value, one);
    for (const Plan::Update& update : updates[place])
      value = append(code, Op::subtract_product, values[update.lower], values[update.upper], value);
    return value;
  };
  const auto below = entries_by(&Plan::Entry::column, plan, 0, plan.lower_count);
  const auto right = entries_by(&Plan::Entry::row, plan, plan.lower_count, diagonal);
  int32_t done = 0;
  for (const Plan::Level& level : plan.levels) {
    // A level's divisions come first, so that they overlap.
    const std::span pivots(plan.pivots.begin() + done, plan.pivots.begin() + level.pivots);
    for (const int32_t k : pivots)
      values[diagonal + k] = append(code, Op::divide, one, reduced(diagonal + k));
    for (const int32_t k : pivots) {
      for (const int32_t place : right[k]) values[place] = reduced(place);
      for (const int32_t place : below[k])
        values[place] = append(code, Op::multiply, reduced(place), values[diagonal + k]);
    }
    done = level.pivots;
  }
  for (size_t place = plan.lower_count; place < plan.entries.size(); ++place)
    values[place] =
        append(code, Op::multiply, values[place], values[diagonal + plan.entries[place].column]);
  code.outputs = std::move(values);
  return code;
}

model::Code solve_code(const Plan& plan) {
  const auto diagonal = static_cast<int32_t>(plan.entries.size());
  model::Code code;
  std::vector<Operand> x;
  x.reserve(plan.pivots.size());
  for (int32_t i = 0; i < std::ssize(plan.pivots); ++i) x.push_back({Operand::state, i});
  const auto substitute = [&](int32_t i, const std::vector<int32_t>& row) {
    for (const int32_t k : row)
      x[i] = append(code, Op::subtract_product, x[plan.entries[k].column], {Operand::direction, k},
                    x[i]);
  };
  const auto lower = entries_by(&Plan::Entry::row, plan, 0, plan.lower_count);
  const auto upper = entries_by(&Plan::Entry::row, plan, plan.lower_count, diagonal);
  for (const int32_t i : plan.pivots) substitute(i, lower[i]);
  for (auto k = std::ssize(plan.pivots) - 1; k >= 0; --k)
    substitute(plan.pivots[k], upper[plan.pivots[k]]);
  for (int32_t i = 0; i < std::ssize(x); ++i)
    code.outputs.push_back(append(code, Op::multiply, x[i], {Operand::direction, diagonal + i}));
  return code;
}

}  // namespace genlin::jit
