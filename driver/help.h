// What the executable says about itself.
#pragma once

#include <string>

namespace drmax::driver {

[[nodiscard]] std::string version_text();
[[nodiscard]] std::string usage_text();
[[nodiscard]] std::string options_text();

}  // namespace drmax::driver
