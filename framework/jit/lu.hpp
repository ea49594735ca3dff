#pragma once

#include <genlin/kit/static_lu.hpp>
#include <memory>

namespace genlin::jit {

/// Whether this CPU and these sizes suit a generated LU. Nothing else decides it, so that what runs
/// depends on the problem alone.
bool suits_generated_lu(const kit::IterationMatrix& matrix, const kit::EliminationPlan& plan);

/// A real slot with the results of kit::StaticLu, bit for bit, from straight-line machine code. It
/// is a kit::StaticLu where that does not suit, is not wanted, or is forbidden.
std::unique_ptr<kit::Factors> real_lu(const kit::IterationMatrix& matrix,
                                      const kit::EliminationPlan& plan);

}  // namespace genlin::jit
