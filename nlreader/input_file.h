// Finding and reading the user's files.
#pragma once

#include <string>

#include "solver/base/limits.h"

namespace drmax::nl {

// The file that `stub` names: stub.nl if that exists, as AMPL expects, and otherwise `stub` itself.
[[nodiscard]] std::string model_path(const std::string& stub);

// The file that belongs to a model: `path` with `ending` in place of its ".nl".
[[nodiscard]] std::string sibling_path(const std::string& path, const char* ending);

// The bytes of a file or pipe, or only the first `most`. Throws InputError if it cannot be read or is too large.
[[nodiscard]] std::string read_bytes(const std::string& path, const Limits& limits, std::size_t most = SIZE_MAX);

}  // namespace drmax::nl
