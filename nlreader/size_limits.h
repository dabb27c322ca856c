// How large a model may be. docs/files.md states the same figures.
#pragma once

#include <cstdint>

namespace drmax::nl {

inline constexpr std::int64_t kMostBytes = std::int64_t{1} << 30;
inline constexpr int kMostVariables = 2'000'000;
inline constexpr int kMostRows = 2'000'000;  // also of objectives, defined variables and imported functions
inline constexpr int kMostNonzeros = 50'000'000;
inline constexpr int kMostNodes = 10'000'000;     // of all expressions, with equal subexpressions counted once
inline constexpr int kMostOperands = 50'000'000;  // of those nodes
inline constexpr int kMostNesting = 2'000'000;
inline constexpr int kMostNestingInBranch = 5'000;  // of an if, which ASL must evaluate by recursion

}  // namespace drmax::nl
