#pragma once

#include <cstdint>
#include <genlin/json.hpp>
#include <string>
#include <vector>

#include "runtime/catalogue/catalogue.hpp"

namespace genlin::bench {

inline constexpr int64_t max_sweep_size = 10'000'000;

/// One recipe key with the value that a sweep gives it.
struct Setting {
  std::string key;
  Json value;
  /// The value as tables show it; empty where it tells no runs apart.
  std::string label;
  /// Asked for by "*" or a pattern, and not by name, so it is no fault of the recipe if it cannot
  /// be used.
  bool is_wildcard = false;
};

/// One dimension of a sweep: the values of a key, or the `cases`.
class Axis {
 public:
  Axis(const Catalogue& catalogue, std::string key, const Json& values);

  const std::string& key() const { return key_; }
  int64_t size() const { return size_; }
  std::vector<Setting> at(int64_t position) const;
  /// The positions that stand for all in a check: each of them, but of many numbers the extremes.
  std::vector<int64_t> samples() const;

 private:
  void read_list(const Catalogue& catalogue, const std::vector<Json>& values);
  void read_folder(const Json& problems);
  void read_range(const Json& range);
  void read_case(const Catalogue& catalogue, const Json& partial);
  void read_cases(const Catalogue& catalogue, const Json& cases);
  void tell_labels_apart();

  std::string key_;
  int64_t size_ = 0;
  std::vector<std::vector<Setting>> choices_;
  // A range has no `choices_`: its values are from_ * 10^(position * decades_).
  double from_ = 0;
  double decades_ = 0;
};

bool is_component_kind(const std::string& key);
/// Whether it is a model or a tableau, written out.
bool is_definition(const Json& value);
/// A short name for a value: "iqs4", "vdpol eps=0.001", "1e-06".
std::string label_of(const Json& value);

}  // namespace genlin::bench
