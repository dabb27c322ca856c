#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace drmax::functions {

// A fault in a data file or a call. The message names the place, the cause and the remedy; the caller adds the file.
class DataError : public std::runtime_error {
 public:
  template <typename... Args>
  explicit DataError(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

}  // namespace drmax::functions
