#pragma once

#include <memory>

#include "functions/description.h"
#include "nlreader/contents.h"
#include "solver/expression/known_call.h"

namespace drmax::nl {

// It releases the description.
[[nodiscard]] std::shared_ptr<const KnownCall> known_call(const functions::Description& description);

// Asks the library that holds `function` about a call of it. Null unless that is our library and our function,
// whatever its name.
[[nodiscard]] std::shared_ptr<const KnownCall> shipped_call(void* function, void* data, const Call& call);

}  // namespace drmax::nl
