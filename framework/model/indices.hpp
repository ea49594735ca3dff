#pragma once

#include <vector>

#include "model/model.hpp"

namespace genlin::model {

/// The index of each variable of a semi-explicit DAE, from the pattern of its Jacobian: 1 plus the
/// number of times that a perturbation of the equations is differentiated on its way there. Empty
/// if the equations do not determine all variables, or an index would exceed 3.
std::vector<int32_t> structural_indices(const std::vector<SparseMatrix::Row>& jacobian,
                                        const std::vector<Id>& diagonal_mass);

}  // namespace genlin::model
