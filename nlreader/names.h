#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "nlreader/contents.h"
#include "solver/base/limits.h"

namespace drmax::nl {

using Note = std::function<void(std::string_view)>;

// Names all in `contents` from the .col and .row files beside `path`, or else as AMPL does: _svar[1], _scon[1], ...
// A name file that cannot be read or does not fit the model is left aside, with a note. No two variables get one name.
void read_names(const std::string& path, Contents& contents, const Limits& limits, const Note& note);

}  // namespace drmax::nl
