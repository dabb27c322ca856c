#pragma once

#include "nlreader/contents.h"
#include "nlreader/tokens.h"
#include "solver/base/limits.h"

namespace drmax::nl {

// Reads all that follows the header, at a cost in proportion to its size. Throws InputError unless every index is in
// range and the file holds just what the header declares; so a file that is cut between two segments is caught too.
[[nodiscard]] Contents read_segments(Tokens& tokens, const Header& header, const Limits& limits);

}  // namespace drmax::nl
