#pragma once

#include "model/model.hpp"
#include "model/scope.hpp"

namespace genlin::model {

/// Adds the list under `events` to a model that is otherwise read. Throws InputError.
void read_events(const Json& events, Scope& scope, Model& model);

}  // namespace genlin::model
