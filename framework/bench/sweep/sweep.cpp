#include "bench/sweep/sweep.hpp"

#include <algorithm>

#include "runtime/compose/recipe.hpp"
#include "runtime/compose/selection.hpp"
#include "text/words.hpp"

namespace genlin::bench {
namespace {

namespace fs = std::filesystem;

bool describes_problem(const std::string& key) {
  return key == "problem" || key.starts_with("problem.") || key == "interval";
}

/// In a case, these go with its `rtol` or `steps`, and make no curve of their own.
bool goes_with_resolution(const std::string& key) {
  return key == "atol" || key == "first_step" || key == "max_step" || key == "max_steps";
}

bool is_resolution(const Setting& setting, const char* key) {
  return setting.key == key && !setting.label.empty() && !setting.value.is_null();
}

void anchor_file(Json& component) {
  if (component.is_string() && looks_like_file(component.string())) {
    component = Json::object({{"file", component}});
  }
  const Json* file = component.find("file");
  if (file == nullptr || !file->is_string()) return;
  const fs::path path = fs::absolute(file->file().parent_path() / file->string());
  std::error_code ignored;
  if (!fs::exists(path, ignored)) file->refuse("there is no file " + path.string());
  component["file"] = (fs::canonical(path.parent_path()) / path.filename()).string();
}

/// "eps=0.001" for "problem.eps", and "kinsol" for "nonlinear".
std::string phrase(const Setting& setting) {
  if (is_component_kind(setting.key) && !setting.value.is_null()) return setting.label;
  const bool is_own = setting.key.starts_with("problem.") || setting.key.starts_with("method.");
  return setting.key.substr(is_own ? setting.key.find('.') + 1 : 0) + "=" + setting.label;
}

}  // namespace

Sweep::Sweep(const Catalogue& catalogue, const Json& recipe) : base_(recipe) {
  for (const char* key : {"sweep", "bench", "title"}) base_.erase(key);
  const Json* given = recipe.find("sweep");
  const Json sweep = given != nullptr && !given->is_null() ? *given : Json::object();
  for (const Json::Member& member : recipe.members()) {
    const bool is_wildcard = member.second == Json("*") || member.second.find("files") != nullptr;
    if (is_wildcard && is_component_kind(member.first) && sweep.find(member.first) == nullptr) {
      axes_.emplace_back(catalogue, member.first, member.second);
    }
  }
  for (const Json::Member& member : sweep.members()) {
    axes_.emplace_back(catalogue, member.first, member.second);
  }
  double count = 1;
  for (const Axis& axis : axes_) count *= static_cast<double>(axis.size());
  if (count > max_sweep_size) {
    sweep.refuse("the sweep has " + short_text(count, 12) + " runs, and the limit is " +
                 std::to_string(max_sweep_size));
  }
  size_ = static_cast<int64_t>(count);
}

std::vector<std::string> Sweep::keys() const {
  std::vector<std::string> keys;
  for (const Axis& axis : axes_) {
    for (const int64_t position : axis.samples()) {
      for (const Setting& setting : axis.at(position)) {
        if (std::count(keys.begin(), keys.end(), setting.key) == 0) keys.push_back(setting.key);
      }
    }
  }
  return keys;
}

int64_t Sweep::stride(size_t axis) const {
  int64_t stride = 1;
  for (size_t later = axis + 1; later < axes_.size(); ++later) stride *= axes_[later].size();
  return stride;
}

std::vector<Setting> Sweep::settings(int64_t index) const {
  std::vector<Setting> settings;
  // A case comes last, and so has the last word.
  for (const bool is_case : {false, true}) {
    for (size_t i = 0; i < axes_.size(); ++i) {
      if ((axes_[i].key() == "cases") != is_case) continue;
      for (Setting& setting : axes_[i].at(index / stride(i) % axes_[i].size())) {
        settings.push_back(std::move(setting));
      }
    }
  }
  return settings;
}

Json Sweep::recipe(int64_t index) const {
  Json recipe = base_;
  const std::vector<Setting> chosen = settings(index);
  // A component is chosen before its options are set, in whatever order they were written.
  for (const bool dotted : {false, true}) {
    for (const Setting& setting : chosen) {
      const size_t dot = setting.key.find('.');
      if ((dot != std::string::npos) != dotted || setting.key == "title") continue;
      if (!setting.value.is_null()) {
        set_key(recipe, setting.key, setting.value);
      } else if (!dotted) {
        recipe.erase(setting.key);
      } else if (recipe.find(setting.key.substr(0, dot)) != nullptr) {
        recipe[setting.key.substr(0, dot)].erase(setting.key.substr(dot + 1));
      }
    }
  }
  for (const std::string& kind : component_kinds()) {
    if (recipe.find(kind) != nullptr) anchor_file(recipe[kind]);
  }
  return recipe;
}

Labels Sweep::labels(int64_t index) const {
  const auto base_label = [&](const char* key, const char* otherwise) {
    return base_.find(key) != nullptr ? label_of(base_.at(key)) : otherwise;
  };
  Labels labels{base_label("problem", ""), base_label("method", "auto"), ""};
  const std::vector<Setting> chosen = settings(index);
  for (const Setting& setting : chosen) {
    if (is_resolution(setting, "steps")) {
      labels.along = Along::steps;
    } else if (is_resolution(setting, "rtol") && labels.along != Along::steps) {
      labels.along = Along::rtol;
    } else {
      continue;
    }
    labels.resolution = setting.value.number();
  }
  const std::string resolution_key = labels.along == Along::steps ? "steps" : "rtol";
  const auto has_axis = [&](const std::string& key) {
    return std::any_of(axes_.begin(), axes_.end(), [&](const Axis& a) { return a.key() == key; });
  };
  std::string problem_options;
  std::string solver_options;
  for (const Setting& setting : chosen) {
    const bool is_along =
        labels.along != Along::nothing &&
        (setting.key == resolution_key || (goes_with_resolution(setting.key) &&
                                           !has_axis(setting.key) && !has_axis(resolution_key)));
    if (setting.label.empty() || is_along) continue;
    if (setting.key == "problem") {
      labels.problem = setting.label;
    } else if (setting.key == "method") {
      labels.method = setting.label;
    } else if (setting.key != "title") {
      (describes_problem(setting.key) ? problem_options : solver_options) += " " + phrase(setting);
    }
  }
  labels.problem += problem_options;
  labels.solver = labels.method + solver_options;
  return labels;
}

int64_t Sweep::index_with(size_t axis, int64_t position, int64_t elsewhere) const {
  int64_t index = 0;
  for (size_t i = 0; i < axes_.size(); ++i) {
    index += stride(i) * (i == axis ? position : elsewhere % axes_[i].size());
  }
  return index;
}

int64_t Sweep::index_at_turn(int64_t turn) const {
  for (size_t i = 0; i < axes_.size(); ++i) {
    if (axes_[i].key() != "method") continue;
    const int64_t methods = axes_[i].size();
    const int64_t within = turn % (methods * stride(i));
    return turn - within + within % methods * stride(i) + within / methods;
  }
  return turn;
}

}  // namespace genlin::bench
