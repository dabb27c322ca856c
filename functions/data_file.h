#pragma once

#include <compare>
#include <optional>
#include <string>

namespace drmax::functions {

// A file as a call names it.
struct DataFile {
  std::string path;
  std::optional<bool> has_header;  // if the call says

  auto operator<=>(const DataFile&) const = default;
};

}  // namespace drmax::functions
