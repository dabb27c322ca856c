// How the end of a solve is named, numbered and told.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "solver/drmax.h"

namespace drmax {

inline constexpr std::string_view kBanner = "drmax " DRMAX_VERSION;

// "optimal", "time_limit" and so on: the report's key `status`.
[[nodiscard]] std::string_view status_name(Status status);

// "unchecked", "sampled" or "proved".
[[nodiscard]] std::string_view assumption_name(Assumption assumption);

// "general", "concave" or "dr-submodular": the class that the bound rests on, named as for a maximised objective.
[[nodiscard]] std::string_view class_name(const Result& result);

// AMPL's solve_result_num. A limit has one code with a point, and another without.
[[nodiscard]] int result_code(const Result& result);

// The relative gap; absent without both an objective and a bound.
[[nodiscard]] std::optional<double> gap_of(const Result& result);

// The outcome, with objective, bound and gap in full precision: lines of printable text, with no newline at the end.
[[nodiscard]] std::string result_message(const Result& result, const Options& options);

// A result with neither a point nor a bound.
[[nodiscard]] Result empty_result(Status status, std::string reason);

}  // namespace drmax
