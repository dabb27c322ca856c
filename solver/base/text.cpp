#include "solver/base/text.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <stdexcept>

namespace drmax {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::string_view kReplacement = "\xEF\xBF\xBD";

struct Encoding {
  const char* name;
  std::size_t unit;  // bytes to skip after a damaged character
};

std::optional<Encoding> wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return Encoding{"UTF-32LE", 4};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return Encoding{"UTF-32BE", 4};
  if (bytes.starts_with("\xFF\xFE")) return Encoding{"UTF-16LE", 2};
  if (bytes.starts_with("\xFE\xFF")) return Encoding{"UTF-16BE", 2};
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 256);
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t i = 0; i < 2 * pairs; i += 2) {
    if (bytes[i] != 0 && bytes[i + 1] == 0) ++little;
    if (bytes[i] == 0 && bytes[i + 1] != 0) ++big;
  }
  if (2 * little > pairs) return Encoding{"UTF-16LE", 2};
  if (2 * big > pairs) return Encoding{"UTF-16BE", 2};
  return std::nullopt;
}

std::string to_utf8(std::string bytes, Encoding from) {
  iconv_t opened = iconv_open("UTF-8", from.name);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw std::runtime_error(std::string("this system cannot decode ") + from.name + "; save the file as UTF-8");
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text;
  std::array<char, 4096> buffer{};
  char* in = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* out = buffer.data();
    std::size_t room = buffer.size();
    const bool damaged = iconv(converter.get(), &in, &left, &out, &room) == SIZE_MAX && errno != E2BIG;
    text.append(buffer.data(), out);
    if (damaged) {
      const std::size_t skipped = std::min(from.unit, left);
      text += kReplacement;
      in += skipped;
      left -= skipped;
    }
  }
  return text;
}

// Nearly all of a model is ASCII, so this takes eight bytes at a time.
std::string_view after_ascii(std::string_view bytes) {
  for (std::uint64_t word = 0; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    if ((word & 0x8080808080808080U) != 0) break;
  }
  while (!bytes.empty() && static_cast<unsigned char>(bytes[0]) < 0x80) bytes.remove_prefix(1);
  return bytes;
}

// The length of the character that starts `bytes` with a byte above ASCII, or 0 if it is malformed (RFC 3629).
std::size_t multibyte_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = 2 + static_cast<std::size_t>(lead >= 0xE0) + static_cast<std::size_t>(lead >= 0xF0);
  if (bytes.size() < length) return 0;
  std::uint32_t code = lead & (0x7FU >> length);
  for (const unsigned char byte : bytes.substr(1, length - 1)) {
    if ((byte & 0xC0U) != 0x80U) return 0;
    code = code << 6U | (byte & 0x3FU);
  }
  constexpr std::array<std::uint32_t, 5> kSmallest{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code < kSmallest[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

// "\r\r\n", which a second conversion to CRLF leaves behind, is one line end too.
void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    const std::string_view rest = std::string_view(text).substr(i);
    if (rest.starts_with("\r\n") || rest.starts_with("\r\r\n")) continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

bool is_utf8(std::string_view bytes) {
  for (bytes = after_ascii(bytes); !bytes.empty(); bytes = after_ascii(bytes)) {
    const std::size_t length = multibyte_length(bytes);
    if (length == 0) return false;
    bytes.remove_prefix(length);
  }
  return true;
}

std::string decode_text(std::string bytes) {
  if (const std::optional<Encoding> wide = wide_encoding(bytes)) bytes = to_utf8(std::move(bytes), *wide);
  std::size_t marks = 0;
  while (std::string_view(bytes).substr(marks).starts_with(kUtf8Mark)) marks += kUtf8Mark.size();
  bytes.erase(0, marks);
  if (!is_utf8(bytes)) bytes = to_utf8(std::move(bytes), {"WINDOWS-1252", 1});
  unify_line_ends(bytes);
  return bytes;
}

}  // namespace drmax
