#include "bench/store/store.hpp"

namespace genlin::bench {

uint64_t Store::key_of(const Task& task) {
  return fingerprints_.key(task.recipe) ^ hash_of(Json::array({task.repeats, task.budget}));
}

std::optional<Journal::Found> Store::reuse(const Task& task) {
  if (!may_reuse()) return std::nullopt;
  const uint64_t key = key_of(task);
  const auto stands = [&](const Json& result) {
    return result.at("stamp").string() == fingerprints_.stamp(result, task.time_limit);
  };
  std::optional<Journal::Found> found = journal_.claim(key, stands);
  if (found || earlier_ == nullptr) return found;
  found = earlier_->claim(key, stands);
  if (found) found->offset = journal_.append(found->result, key);
  return found;
}

int64_t Store::save(const Task& task, Json result) {
  if (result.find("recipe") == nullptr) {
    // It was never resolved, but has the shape of one that was.
    Json recipe = task.recipe;
    recipe.erase("bench");
    if (recipe.find("method") == nullptr) recipe["method"] = "auto";
    for (const std::string& kind : component_kinds()) {
      const Json* component = recipe.find(kind);
      if (component == nullptr || !component->is_string()) continue;
      recipe[kind] = Json::object({{"name", *component}});
    }
    result["recipe"] = recipe;
  }
  const std::string stamp = fingerprints_.stamp(result, task.time_limit);
  result["stamp"] = stamp;
  return journal_.append(result, key_of(task));
}

void Store::keep_unused() const {
  if (earlier_ != nullptr) journal_.copy_unclaimed(*earlier_);
}

}  // namespace genlin::bench
