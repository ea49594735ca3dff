#pragma once

#include <genlin/kit/dense_lu.hpp>
#include <genlin/kit/linear.hpp>

#include "fronts.hpp"

namespace genlin::sparse {

/// Multifrontal LU, which does in full blocks what KLU does entry by entry. Rows are swapped only
/// within a front, so `factor` gives up when that leaves a large multiplier.
template <class T>
class FrontalLu final : public kit::Factors {
 public:
  FrontalLu(const kit::IterationMatrix& matrix, const Fronts& fronts)
      : matrix_(matrix),
        fronts_(fronts),
        entries_(fronts.entries.rows.size()),
        front_(static_cast<size_t>(fronts.largest) * fronts.largest),
        stack_(fronts.stack_entries),
        lower_(fronts.lower_entries),
        upper_(fronts.lower_entries),
        swaps_(matrix.n()),
        scales_(matrix.n(), 1.0),
        x_(matrix.n()),
        part_(fronts.largest) {
    waiting_.reserve(fronts.list.size());
  }

  Status factor(double gamma_re, double gamma_im) override {
    std::fill(entries_.begin(), entries_.end(), 0.0);
    const T gamma = kit::scalar_of<T>(gamma_re, gamma_im);
    if (!matrix_.assemble(gamma, fronts_.layout, entries_.data(), scales_.data())) {
      return GENLIN_RETRY;
    }
    return kit::with_best_simd(
        [this](auto simd) { return this->template eliminate<decltype(simd)>(); });
  }

  Status solve(double* re, double* im) override {
    const kit::SplitVector<T> b{re, im};
    const std::vector<int32_t>& order = fronts_.order;
    for (size_t k = 0; k < order.size(); ++k) x_[k] = b[order[k]] * scales_[order[k]];
    kit::with_best_simd([this](auto simd) {
      this->template forward<decltype(simd)>();
      this->template backward<decltype(simd)>();
    });
    for (size_t k = 0; k < order.size(); ++k) b.set(order[k], x_[k]);
    return GENLIN_OK;
  }

  bool transfer_state(Archive& archive) override {
    archive(lower_, upper_, swaps_, scales_);
    return true;
  }

 private:
  using View = kit::MatrixView<T>;

  template <class Simd>
  Status eliminate() {
    waiting_.clear();
    T* top = stack_.data();
    T* lower = lower_.data();
    T* upper = upper_.data() + upper_.size();  // last front first, as the backward sweep reads
    for (size_t f = 0; f < fronts_.list.size(); ++f) {
      const Front& front = fronts_.list[f];
      const int size = front.size;
      const int count = front.count;
      const View a{front_.data(), size};
      std::fill_n(a.values, static_cast<size_t>(size) * size, 0.0);
      for (int k = fronts_.entries.starts[f]; k < fronts_.entries.starts[f + 1]; ++k) {
        a.values[fronts_.entries.rows[k]] = entries_[k];
      }
      for (int child = 0; child < front.children; ++child) top = add_child(a, top);

      const double growth =
          kit::eliminate<Simd>(size, count, a, &swaps_[front.first], matrix_.sound_pivot());
      if (!(growth <= kit::multiplier_limit)) return GENLIN_RETRY;

      lower = pack<Simd>(size, count, a, lower);
      upper -= static_cast<size_t>(size) * count;
      pack<Simd>(count, size, a, upper);
      if (size == count) continue;
      top = pack<Simd>(size - count, size - count, a.from(count, count), top);
      waiting_.push_back(&front);
    }
    return GENLIN_OK;
  }

  /// Adds the Schur complement at the top of the stack, and returns the new top.
  T* add_child(View a, T* top) {
    const int size = waiting_.back()->rest_size();
    const int32_t* positions = &fronts_.in_parent[waiting_.back()->rest];
    waiting_.pop_back();
    const View block{top - static_cast<size_t>(size) * size, size};
    for (int j = 0; j < size; ++j) {
      T* column = &a(0, positions[j]);
#pragma GCC unroll 4
      for (int i = 0; i < size; ++i) column[positions[i]] += block(i, j);
    }
    return block.values;
  }

  /// Copies a block without gaps, and returns the end of the copy.
  template <class Simd>
  static T* pack(int rows, int columns, View from, T* to) {
    using P = kit::Pack<Simd, T>;
    for (int j = 0; j < columns; ++j, to += rows) {
      int i = 0;
      for (; i + P::size <= rows; i += P::size) P::load(&from(i, j)).store(to + i);
      for (; i < rows; ++i) to[i] = from(i, j);
    }
    return to;
  }

  template <class Simd>
  void forward() {
    T* lower = lower_.data();
    T* x = x_.data();
    T* part = part_.data();
    for (const Front& front : fronts_.list) {
      const View l{lower, front.size};
      const int32_t* rest = fronts_.rest.data() + front.rest;
      kit::substitute_forward<Simd>(front.count, l, &swaps_[front.first], x + front.first);
      std::fill_n(part, front.rest_size(), 0.0);
      kit::subtract_columns<Simd>(front.rest_size(), front.count, l.from(front.count, 0),
                                  x + front.first, part);
      for (int i = 0; i < front.rest_size(); ++i) x[rest[i]] += part[i];
      lower += static_cast<size_t>(front.size) * front.count;
    }
  }

  template <class Simd>
  void backward() {
    T* upper = upper_.data();
    T* x = x_.data();
    T* part = part_.data();
    for (size_t f = fronts_.list.size(); f-- > 0;) {
      const Front& front = fronts_.list[f];
      const View u{upper, front.count};
      const int32_t* rest = fronts_.rest.data() + front.rest;
      for (int i = 0; i < front.rest_size(); ++i) part[i] = x[rest[i]];
      kit::subtract_columns<Simd>(front.count, front.rest_size(), u.from(0, front.count), part,
                                  x + front.first);
      kit::substitute_backward<Simd>(front.count, u, x + front.first);
      upper += static_cast<size_t>(front.size) * front.count;
    }
  }

  const kit::IterationMatrix& matrix_;
  const Fronts& fronts_;
  kit::Array<T> entries_;
  kit::Array<T> front_;
  kit::Array<T> stack_;
  std::vector<const Front*> waiting_;
  kit::Array<T> lower_;  // each front's first columns
  kit::Array<T> upper_;  // and first rows
  std::vector<int32_t> swaps_;
  std::vector<double> scales_;
  kit::Array<T> x_;
  kit::Array<T> part_;
};

}  // namespace genlin::sparse
