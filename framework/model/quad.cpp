#include "model/quad.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <utility>

#include "model/derivatives.hpp"

// The C library has these for every compiler, but declares them only to GCC.
#if !__HAVE_FLOAT128
extern "C" {
using Raw = genlin::Quad::Raw;
// NOLINTBEGIN(readability-identifier-naming)
Raw expf128(Raw), logf128(Raw), log10f128(Raw), sqrtf128(Raw), cbrtf128(Raw), sinf128(Raw),
    cosf128(Raw), tanf128(Raw), asinf128(Raw), acosf128(Raw), atanf128(Raw), sinhf128(Raw),
    coshf128(Raw), tanhf128(Raw), asinhf128(Raw), acoshf128(Raw), atanhf128(Raw), expm1f128(Raw),
    log1pf128(Raw), erff128(Raw), atan2f128(Raw, Raw), floorf128(Raw), powf128(Raw, Raw),
    strtof128(const char*, char**);
// NOLINTEND(readability-identifier-naming)
}
#endif

namespace genlin::model {
namespace {

/// As `apply`, for the operations that a graph has before it is lowered.
Quad::Raw apply_in_quad(Op op, Quad::Raw a, Quad::Raw b, Quad::Raw c, const double* data) {
  // clang-format off
  switch (op) {
    case Op::negate: return -a;
    case Op::exp: return expf128(a);
    case Op::log: return logf128(a);
    case Op::log10: return log10f128(a);
    case Op::sqrt: return sqrtf128(a);
    case Op::cbrt: return cbrtf128(a);
    case Op::sin: return sinf128(a);
    case Op::cos: return cosf128(a);
    case Op::tan: return tanf128(a);
    case Op::asin: return asinf128(a);
    case Op::acos: return acosf128(a);
    case Op::atan: return atanf128(a);
    case Op::sinh: return sinhf128(a);
    case Op::cosh: return coshf128(a);
    case Op::tanh: return tanhf128(a);
    case Op::asinh: return asinhf128(a);
    case Op::acosh: return acoshf128(a);
    case Op::atanh: return atanhf128(a);
    case Op::expm1: return expm1f128(a);
    case Op::log1p: return log1pf128(a);
    case Op::exprel: return a == 0 ? 1 : expm1f128(a) / a;
    case Op::erf: return erff128(a);
    case Op::atan2: return atan2f128(a, b);
    case Op::fetch:
    case Op::locate: return apply(op, static_cast<double>(a), static_cast<double>(b), 0, data);
    case Op::floor: return floorf128(a);
    case Op::abs: return a < 0 ? -a : a;
    case Op::sign: return a > 0 ? 1 : a < 0 ? -1 : a;
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::power: return powf128(a, b);
    case Op::min: return a < b || std::isnan(static_cast<double>(a)) ? a : b;
    case Op::max: return a > b || std::isnan(static_cast<double>(a)) ? a : b;
    case Op::both: return a != 0 && b != 0 ? 1 : 0;
    case Op::either: return a != 0 || b != 0 ? 1 : 0;
    case Op::select: return a != 0 ? b : c;
    default: return apply(op, static_cast<double>(a - b), 0, 0);  // a comparison
  }
  // clang-format on
}

}  // namespace

// Without a point, the text means the same in every locale.
Quad parse_quad(const std::string& spelling) {
  const size_t mark = spelling.find_first_of("eEdD");
  std::string digits = spelling.substr(0, mark);
  int exponent = mark == std::string::npos ? 0 : std::atoi(spelling.c_str() + mark + 1);
  if (const size_t point = digits.find('.'); point != std::string::npos) {
    exponent -= static_cast<int>(digits.erase(point, 1).size() - point);
  }
  return Quad::of(strtof128((digits + "e" + std::to_string(exponent)).c_str(), nullptr));
}

QuadModel::QuadModel(const Json& file)
    : genlin_ext_quad{}, model_(read_model(file, Literals::exact)) {
  Graph& graph = model_.graph;
  const std::vector<Id> f = whole_of(graph, model_.equations, model_.explicit_terms);
  derivative_ = routine_for(total_derivatives(graph, f));
  whole_ = routine_for(f);
  implicit_ = routine_for(model_.equations);
  explicit_ = routine_for(model_.explicit_terms);
  model_.solution.resize(f.size(), graph.literal(std::numeric_limits<double>::quiet_NaN()));
  solution_ = routine_for(model_.solution);
  values_.resize(graph.size());
  for (Id id = 0; id < graph.size(); ++id) {
    if (graph[id].is_constant()) compute(id, 0, nullptr, nullptr);
  }

  size = sizeof(genlin_ext_quad);
  self = this;
  interval = (interval_ = values_of(model_.interval)).data();
  y0 = (y0_ = values_of(model_.initial)).data();
  mass_values = (mass_ = values_of(model_.mass.values)).data();
  evaluate = [](void* self, int32_t part, const void* t, const void* y, const void* v, void* out) {
    QuadModel& own = *static_cast<QuadModel*>(self);
    const Routine& routine = v != nullptr                   ? own.derivative_
                             : part == GENLIN_WHOLE         ? own.whole_
                             : part == GENLIN_IMPLICIT_PART ? own.implicit_
                                                            : own.explicit_;
    own.run(routine, *static_cast<const Quad*>(t), static_cast<const Quad*>(y),
            static_cast<const Quad*>(v), static_cast<Quad*>(out));
  };
  solution = [](void* self, const void* t, void* y) {
    QuadModel& own = *static_cast<QuadModel*>(self);
    own.run(own.solution_, *static_cast<const Quad*>(t), nullptr, nullptr, static_cast<Quad*>(y));
  };
}

QuadModel::Routine QuadModel::routine_for(std::vector<Id> outputs) const {
  const Graph& graph = model_.graph;
  const std::vector<bool> is_needed = graph.needed_by(outputs);
  Routine routine{std::move(outputs), {}};
  for (Id id = 0; id < graph.size(); ++id) {
    if (is_needed[id] && !graph[id].is_constant()) routine.nodes.push_back(id);
  }
  return routine;
}

void QuadModel::compute(Id id, Quad t, const Quad* y, const Quad* v) {
  const Node node = model_.graph[id];
  const auto in = [&](int k) { return k < arity(node.op) ? values_[node.in[k]].raw : 0; };
  const double* data = model_.graph.data.data();
  const Quad* given = node.op == Op::state ? y : node.op == Op::direction ? v : nullptr;
  values_[id] = arity(node.op) > 0    ? Quad::of(apply_in_quad(node.op, in(0), in(1), in(2), data))
                : given != nullptr    ? given[node.index]
                : node.op == Op::time ? t
                                      : Quad(node.value);
}

void QuadModel::run(const Routine& routine, Quad t, const Quad* y, const Quad* v, Quad* out) {
  for (const Id id : routine.nodes) compute(id, t, y, v);
  for (const Id id : routine.outputs) *out++ = values_[id];
}

std::vector<Quad> QuadModel::values_of(const std::vector<Id>& constants) const {
  std::vector<Quad> values;
  values.reserve(constants.size());
  for (const Id id : constants) values.push_back(values_[id]);
  return values;
}

}  // namespace genlin::model
