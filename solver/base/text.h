// Text as people save it. This file stands alone: the function library compiles it too.
#pragma once

#include <string>
#include <string_view>

namespace drmax {

// The text in `bytes`, as valid UTF-8 with no byte-order mark and with "\n" for every line end (CRLF and CR too).
//
// UTF-16 and UTF-32 are known by their mark, and UTF-16 also by the zero bytes of ASCII letters. Anything else is UTF-8
// if it is valid as such, and otherwise Windows-1252: a guess that can misspell a name, but never changes a number.
// A damaged character becomes U+FFFD. Clean UTF-8 is returned as it came, without a copy.
// Throws std::runtime_error only if the system lacks the converter.
[[nodiscard]] std::string decode_text(std::string bytes);

[[nodiscard]] bool is_utf8(std::string_view bytes);

}  // namespace drmax
