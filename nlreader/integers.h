// An .nl file has no mark for an integer. The header counts them, and their places follow from the variables' order.
#pragma once

#include <string>

#include "nlreader/contents.h"

namespace drmax::nl {

// Marks the integer variables, and adds a warning if the file has a second reading.
// Throws InputError, which names `path`, if the counts and the expressions do not tell which they are.
void mark_integers(Contents& contents, const std::string& path);

}  // namespace drmax::nl
