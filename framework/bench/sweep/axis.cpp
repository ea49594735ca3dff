#include "bench/sweep/axis.hpp"

#include <glob.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "analysis/form.hpp"
#include "runtime/compose/foreign_model.hpp"
#include "text/number.hpp"
#include "text/words.hpp"

namespace genlin::bench {
namespace {

constexpr int64_t most_numbers_checked = 32;
constexpr int64_t most_files_checked = 16;
/// Cases are held in memory, unlike the product of the axes.
constexpr size_t most_cases = 100'000;
/// Values of a range are rounded to read well, unless that could make neighbours equal.
constexpr double finest_rounded_spacing = 0.04;

/// {"eps": 1e-3} adds to the recipe's component, where {"name": ...} replaces it.
bool is_only_options(const Json& value) {
  return value.is_object() && !is_definition(value) && value.find("name") == nullptr &&
         value.find("file") == nullptr;
}

void add_settings(const std::string& key, const Json& value, std::vector<Setting>& settings) {
  if (!is_component_kind(key) || !is_only_options(value)) {
    settings.push_back({key, value, label_of(value)});
    return;
  }
  for (const Json::Member& option : value.members()) {
    settings.push_back({key + "." + option.first, option.second, label_of(option.second)});
  }
}

const Setting* find_setting(const std::vector<Setting>& settings, const std::string& key) {
  const auto found = std::find_if(settings.begin(), settings.end(),
                                  [&](const Setting& setting) { return setting.key == key; });
  return found == settings.end() ? nullptr : &*found;
}

double positive(const Json& value) {
  if (!(value.number() > 0)) value.refuse("must be positive");
  return value.number();
}

/// The files that match a pattern, which is relative to the recipe, or all those of a folder.
std::vector<std::string> files_matching(const Json& pattern) {
  std::string base;
  for (const char letter : std::filesystem::absolute(pattern.file().parent_path() / ".").string()) {
    if (std::string_view("*?[\\").find(letter) != std::string_view::npos) base += '\\';
    base += letter;
  }
  std::filesystem::path path = std::filesystem::path(base).parent_path() / pattern.string();
  std::error_code ignored;
  if (is_directory(pattern.file().parent_path() / pattern.string(), ignored)) path /= "*";
  glob_t found{};
  glob(path.c_str(), GLOB_NOSORT, nullptr, &found);
  std::vector<std::string> files(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  std::erase_if(files, [&](const std::string& file) {
    return !std::filesystem::is_regular_file(file, ignored);
  });
  if (files.empty()) pattern.refuse("no file matches " + path.string());
  std::ranges::sort(files);
  return files;
}

}  // namespace

bool is_definition(const Json& value) {
  return value.find("equations") != nullptr || is_tableau(value);
}

bool is_component_kind(const std::string& key) {
  const std::vector<std::string>& kinds = component_kinds();
  return std::find(kinds.begin(), kinds.end(), key) != kinds.end();
}

std::string label_of(const Json& value) {
  if (value.is_string()) {
    const std::string& text = value.string();
    return text.ends_with(".json") || is_named_as_sbml(text) ? stem_of(text) : text;
  }
  if (value.is_null()) return "default";
  if (value.is_number()) {
    const double number = value.number();
    return number == std::trunc(number) && std::abs(number) < 1e9
               ? std::to_string(static_cast<int64_t>(number))
               : exact_text(number);
  }
  std::vector<std::string> words;
  if (value.is_array()) {
    for (const Json& item : value.items()) words.push_back(label_of(item));
    return "[" + join(words) + "]";
  }
  if (!value.is_object()) return value.dump();
  if (const Json* name = value.find("name")) {
    words.push_back(label_of(*name));
  } else if (const Json* file = value.find("file")) {
    words.push_back(label_of(*file));
  }
  if (is_definition(value)) {
    return !words.empty() ? words[0] : is_tableau(value) ? "tableau" : "model";
  }
  for (const Json::Member& option : value.members()) {
    if (option.first == "name" || option.first == "file") continue;
    words.push_back(option.first + "=" + label_of(option.second));
  }
  return join(words, " ");
}

Axis::Axis(const Catalogue& catalogue, std::string key, const Json& values) : key_(std::move(key)) {
  if (key_ == "cases") {
    read_cases(catalogue, values);
  } else if (values.find("from") != nullptr || values.find("per_decade") != nullptr) {
    read_range(values);
    return;
  } else {
    read_list(catalogue, values.is_array() ? values.items() : std::vector<Json>{values});
  }
  if (choices_.empty()) values.refuse("there is nothing to sweep over");
  size_ = static_cast<int64_t>(choices_.size());
  tell_labels_apart();
}

void Axis::read_list(const Catalogue& catalogue, const std::vector<Json>& values) {
  for (const Json& value : values) {
    if (key_ == "problem" && value.find("files") != nullptr) {
      read_folder(value);
      continue;
    }
    if (!value.is_string() || value.string() != "*") {
      add_settings(key_, value, choices_.emplace_back());
      continue;
    }
    if (!is_component_kind(key_)) value.refuse("\"*\" stands only for components, such as methods");
    for (const std::string& name : catalogue.names(key_)) {
      choices_.push_back({{key_, name, name, true}});
    }
  }
}

void Axis::read_folder(const Json& problems) {
  for (const std::string& file : files_matching(problems.at("files"))) {
    Json problem = problems;
    problem.erase("files");
    problem["file"] = file;
    choices_.push_back({{key_, problem, label_of(problem), true}});
  }
}

void Axis::read_range(const Json& range) {
  range.allow_only({"from", "to", "per_decade"});
  from_ = positive(range.at("from"));
  const double span = std::log10(positive(range.at("to"))) - std::log10(from_);
  const Json* density = range.find("per_decade");
  const double per_decade = density != nullptr ? positive(*density) : 1;
  const double count = std::floor(std::abs(span) * per_decade + 1e-6) + 1;
  if (count > max_sweep_size) {
    range.refuse("more values than the limit of " + std::to_string(max_sweep_size) + " runs");
  }
  size_ = static_cast<int64_t>(count);
  decades_ = std::copysign(1 / per_decade, span);
}

void Axis::read_case(const Catalogue& catalogue, const Json& partial) {
  std::vector<std::vector<Setting>> runs(1);
  for (const Json::Member& member : partial.members()) {
    if (member.first == "bench" || member.first == "cases") {
      member.second.refuse("belongs at the top of the recipe, not in a case");
    }
    if (member.first != "sweep") add_settings(member.first, member.second, runs.front());
  }
  const Json* own = partial.find("sweep");
  const Json sweep = own != nullptr ? *own : Json::object();
  for (const Json::Member& member : sweep.members()) {
    const Axis axis(catalogue, member.first, member.second);
    if (choices_.size() + runs.size() * axis.size() > most_cases) {
      member.second.refuse("the cases come to more than the limit of " +
                           std::to_string(most_cases));
    }
    for (const std::vector<Setting>& before : std::exchange(runs, {})) {
      for (int64_t position = 0; position < axis.size(); ++position) {
        std::vector<Setting>& settings = runs.emplace_back(before);
        for (Setting& setting : axis.at(position)) settings.push_back(std::move(setting));
      }
    }
  }
  choices_.insert(choices_.end(), runs.begin(), runs.end());
}

void Axis::read_cases(const Catalogue& catalogue, const Json& cases) {
  for (const Json& partial : cases.items()) read_case(catalogue, partial);
  if (choices_.empty()) return;
  for (const Setting& first : std::vector<Setting>(choices_[0])) {
    const bool is_common = std::all_of(choices_.begin(), choices_.end(), [&](const auto& settings) {
      const Setting* same = find_setting(settings, first.key);
      return same != nullptr && same->value == first.value;
    });
    if (!is_common || first.key == "problem" || first.key == "method") continue;
    for (std::vector<Setting>& settings : choices_) {
      for (Setting& setting : settings) {
        if (setting.key == first.key) setting.label.clear();
      }
    }
  }
}

// Two files or two tableaux may bear one name, and must not merge into one curve.
void Axis::tell_labels_apart() {
  std::map<std::string, std::vector<const Json*>> bearers;
  for (std::vector<Setting>& settings : choices_) {
    for (Setting& setting : settings) {
      if (setting.label.empty() || setting.value.is_number()) continue;
      std::vector<const Json*>& values = bearers[setting.key + "=" + setting.label];
      size_t rank = 0;
      while (rank < values.size() && !(*values[rank] == setting.value)) ++rank;
      if (rank == values.size()) values.push_back(&setting.value);
      if (rank > 0) setting.label += " (" + std::to_string(rank + 1) + ")";
    }
  }
}

std::vector<Setting> Axis::at(int64_t position) const {
  if (!choices_.empty()) return choices_[position];
  const double exact = from_ * std::pow(10.0, static_cast<double>(position) * decades_);
  const int digits = position > 0 && std::abs(decades_) >= finest_rounded_spacing ? 3 : 15;
  const Json value =
      key_ == "steps" ? std::round(exact) : parse_number(short_text(exact, digits)).value_or(exact);
  return {{key_, value, label_of(value)}};
}

std::vector<int64_t> Axis::samples() const {
  if (choices_.empty()) return {0, size_ - 1};
  std::vector<int64_t> positions(choices_.size());
  std::iota(positions.begin(), positions.end(), 0);
  // Of a folder, a few files show whether the recipe is sound.
  int64_t files = 0;
  std::erase_if(positions, [&](int64_t position) {
    const std::vector<Setting>& settings = choices_[position];
    return key_ == "problem" && !settings.empty() && settings[0].is_wildcard &&
           settings[0].value.is_object() && ++files > most_files_checked;
  });
  const auto is_number = [&](const std::vector<Setting>& settings) {
    return settings.size() == 1 && settings[0].key == key_ && settings[0].value.is_number();
  };
  if (size_ <= most_numbers_checked || !std::all_of(choices_.begin(), choices_.end(), is_number)) {
    return positions;
  }
  const auto extremes =
      std::minmax_element(positions.begin(), positions.end(), [&](auto a, auto b) {
        return choices_[a][0].value.number() < choices_[b][0].value.number();
      });
  return {*extremes.first, *extremes.second};
}

}  // namespace genlin::bench
