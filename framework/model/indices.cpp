// Pantelides's algorithm in the terms of Pryce, A simple structural analysis method for DAEs
// (2001). Equation i holds the derivative of order s(i, j) of variable j, and is differentiated
// c(i) times, until each equation can be matched with the highest derivative, d(j), of a variable
// of its own.

#include "model/indices.hpp"

#include <algorithm>

namespace genlin::model {
namespace {

constexpr int highest_index = 3;

class Structure {
 public:
  Structure(const std::vector<SparseMatrix::Row>& jacobian, const std::vector<Id>& mass)
      : rows_(mass.size()),
        c_(mass.size()),
        d_(mass.size()),
        equation_of_(mass.size(), -1),
        variable_of_(mass.size(), -1),
        reached_from_(mass.size(), -1) {
    for (int i = 0; i < std::ssize(mass); ++i) {
      if (mass[i] != none) {
        rows_[i].push_back({i, 1});
        d_[i] = 1;
        equation_of_[i] = variable_of_[i] = i;
      }
      for (const auto& entry : jacobian[i]) {
        if (entry.first != i || mass[i] == none) rows_[i].push_back({entry.first, 0});
      }
    }
  }

  bool match_all() {
    for (int i = 0; i < std::ssize(rows_); ++i) {
      while (variable_of_[i] < 0) {
        if (c_[i] >= highest_index) return false;
        match_or_differentiate(i);
      }
    }
    return true;
  }

  /// The least e with s(i, j) + e(j) >= 0 and >= s(i, k) + e(k), for each matched pair (i, j).
  std::vector<int32_t> indices() const {
    std::vector<int32_t> index(rows_.size(), 1);
    for (bool has_grown = true; has_grown;) {
      has_grown = false;
      for (size_t i = 0; i < rows_.size(); ++i) {
        const int own = variable_of_[i];
        int most = 0;
        for (const auto& [j, order] : rows_[i])
          most = std::max(most, j != own ? order + index[j] : 0);
        most -= std::ranges::find(rows_[i], own, &Entry::variable)->order;
        if (most > highest_index) return {};
        has_grown |= most > index[own];
        index[own] = std::max(index[own], most);
      }
    }
    return index;
  }

 private:
  struct Entry {
    int variable, order;
  };

  /// Seeks an augmenting path, breadth first. Without one, all that it met is differentiated.
  void match_or_differentiate(int first) {
    std::vector<int> equations{first};
    std::vector<int> variables;
    int free = -1;
    for (size_t next = 0; next < equations.size() && free < 0; ++next) {
      const int i = equations[next];
      for (const auto& [j, order] : rows_[i]) {
        if (d_[j] != c_[i] + order || reached_from_[j] >= 0) continue;
        reached_from_[j] = i;
        variables.push_back(j);
        if (equation_of_[j] < 0) free = j;
        equations.push_back(equation_of_[j]);
      }
    }
    if (free < 0) {
      for (const int i : equations) ++c_[i];
      for (const int j : variables) ++d_[j];
    }
    while (free >= 0) {
      const int i = equation_of_[free] = reached_from_[free];
      std::swap(free, variable_of_[i]);
    }
    for (const int j : variables) reached_from_[j] = -1;
  }

  std::vector<std::vector<Entry>> rows_;
  std::vector<int> c_, d_, equation_of_, variable_of_, reached_from_;
};

}  // namespace

std::vector<int32_t> structural_indices(const std::vector<SparseMatrix::Row>& jacobian,
                                        const std::vector<Id>& diagonal_mass) {
  Structure structure(jacobian, diagonal_mass);
  return structure.match_all() ? structure.indices() : std::vector<int32_t>();
}

}  // namespace genlin::model
