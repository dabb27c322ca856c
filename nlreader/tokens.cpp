#include "nlreader/tokens.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>
#include <utility>

#include "solver/base/text.h"
#include "solver/base/words.h"
#include "solver/drmax.h"

namespace drmax::nl {
namespace {

// `c` stands in a string that ends with a 0.
bool ends_word(const char& c) { return c == '\n' || c == '#' || blank_length(&c) > 0; }

// Empty unless `bytes` begin like a header.
std::optional<Encoding> encoding_of(std::string_view bytes) {
  if (bytes.size() < 2 || !(ends_word(bytes[1]) || (bytes[1] >= '0' && bytes[1] <= '9'))) return std::nullopt;
  // clang-format off
  switch (bytes[0]) {
    case 'g': case 'G': return Encoding{};
    case 'b': case 'B': return Encoding{.binary = true};
    case 'z': case 'Z': return Encoding{.binary = true, .opcode_bytes = 2};
    case 'h': case 'H': return Encoding{.binary = true, .integer_bytes = 8, .opcode_bytes = 2};
    default: return std::nullopt;
  }
  // clang-format on
}

// What to do with a file that is not an .nl file.
std::string advice(std::string_view bytes, const std::string& path) {
  const std::string ending = lower_case(path.substr(std::min(path.rfind('.'), path.size())));
  if (ending == ".gz" || ending == ".zip" || ending == ".bz2" || ending == ".xz") return "Unpack it first.";
  if (bytes.starts_with("version https://git-lfs")) return "It is a Git LFS pointer: run `git lfs pull`.";
  if (ending == ".mod" || ending == ".run" || ending == ".dat") {
    return "Let AMPL call drmax (`option solver drmax; solve;`), or write the file (`write gmodel;`).";
  }
  return "Write the model in that format from AMPL (`write gmodel;`), Pyomo (`model.write(\"model.nl\")`) or JuMP "
         "(`write_to_file(model, \"model.nl\")`).";
}

// from_chars gives no value for a number beyond the range of doubles.
double zero_or_infinity(std::string_view number) {
  const std::size_t exponent = number.find_first_of("eE");
  const bool tiny =
      exponent == number.npos ? number.find_first_of("123456789") > number.find('.') : number[exponent + 1] == '-';
  return std::copysign(tiny ? 0 : kInfinity, number.starts_with('-') ? -1 : 1);
}

}  // namespace

Tokens::Tokens(std::string bytes, std::string path)
    : path_(std::move(path)), encoding_(encoding_of(bytes).value_or(Encoding{})) {
  const bool binary = encoding_.binary;
  bytes_ = binary ? std::move(bytes) : decode_text(std::move(bytes));
  const std::size_t start = bytes_.find_first_not_of(" \t\n");
  if (start == std::string::npos) throw InputError(fmt::format("{} is empty. Write the model again.", path_));
  const std::optional<Encoding> decoded = encoding_of(std::string_view(bytes_).substr(start));
  if (!decoded || decoded->binary != binary) {
    throw InputError(
        fmt::format("{} is not an .nl file: it begins with {}. {}", path_,
                    in_quotes(bytes_.substr(start, std::min<std::size_t>(bytes_.find('\n', start) - start, 20))),
                    advice(bytes_, path_)));
  }
  lacked_last_newline_ = !binary && bytes_[bytes_.find_last_not_of(" \t")] != '\n';
  // A binary file's header is text too. switch_to_binary() takes this newline off again.
  if (binary || bytes_.back() != '\n') bytes_ += '\n';
  next_ = record_ = bytes_.data() + start;
  end_ = bytes_.data() + bytes_.size();
}

void Tokens::switch_to_binary(bool swap_bytes) {
  binary_ = true;
  swap_bytes_ = swap_bytes;
  end_ = std::max(next_, end_ - 1);
}

bool Tokens::at_end() {
  while (!binary_ && next_ != end_ && !has_more_words()) end();
  return next_ == end_;
}

bool Tokens::has_more_words() {
  skip_blanks();
  return *next_ != '\n' && *next_ != '#';
}

bool Tokens::has_comment() { return !has_more_words() && *next_ == '#'; }

void Tokens::skip_comment() {
  if (has_more_words()) fail_expecting("the end of the line");
  next_ = static_cast<const char*>(std::memchr(next_, '\n', end_ - next_));
}

std::string_view Tokens::take(std::size_t size, const char* what) {
  if (size > bytes_left()) fail_at_end(what);
  next_ += size;
  return {next_ - size, size};
}

template <typename Value>
Value Tokens::unpack(const char* what) {
  std::array<char, sizeof(Value)> bytes{};
  std::ranges::copy(take(bytes.size(), what), bytes.begin());
  if (swap_bytes_) std::ranges::reverse(bytes);
  return std::bit_cast<Value>(bytes);
}

int Tokens::any_integer(const char* what, int bytes) {
  if (binary_ && bytes == 8) {
    const auto value = unpack<std::int64_t>(what);
    if (!std::in_range<int>(value)) fail(fmt::format("{} is far too large", what));
    return static_cast<int>(value);
  }
  if (binary_) return bytes == 2 ? unpack<std::int16_t>(what) : unpack<std::int32_t>(what);
  skip_blanks();
  int value = 0;
  const auto [stop, error] = std::from_chars(next_, end_, value);
  if (error == std::errc::result_out_of_range) fail(fmt::format("{} is far too large", what));
  if (error != std::errc() || !ends_word(*stop)) fail_expecting(what);
  next_ = stop;
  return value;
}

int Tokens::count(const char* what, int most) {
  const int value = integer(what);
  if (value < 0 || value > most) fail(fmt::format("{} is {}, but must be from 0 to {}", what, value, most));
  return value;
}

int Tokens::index(const char* what, int size) {
  const int value = integer(what);
  if (value < 0 || value >= size) {
    fail(fmt::format("{} is {}, but the header declares {}, counted from 0", what, value, size));
  }
  return value;
}

double Tokens::any_number(const char* what) {
  if (binary_) return unpack<double>(what);
  skip_blanks();
  if (next_[0] == '+' && next_[1] != '-') ++next_;
  double value = 0;
  const auto [stop, error] = std::from_chars(next_, end_, value);
  if (*stop == ',') fail("a number has a comma. Write the file with decimal points");
  if (error == std::errc::invalid_argument || !ends_word(*stop)) fail_expecting(what);
  if (error == std::errc::result_out_of_range) value = zero_or_infinity({next_, stop});
  next_ = stop;
  return value;
}

double Tokens::number(const char* what) {
  const double value = any_number(what);
  if (std::isnan(value)) fail(fmt::format("{} is NaN. Look for missing values in the model's data", what));
  return value;
}

std::optional<double> Tokens::hint(const char* what) {
  const double value = any_number(what);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

double Tokens::finite_number(const char* what) {
  const double value = number(what);
  if (std::isinf(value)) fail(fmt::format("{} is infinite. Check the model's data", what));
  return value;
}

std::string_view Tokens::name(const char* what) {
  if (binary_) {
    const int length = integer("the length of a name", 4);  // even where other integers have 8 bytes
    if (length < 0) fail(fmt::format("the length of a name is {}. The file is damaged: write it again", length));
    return take(length, what);
  }
  if (!has_more_words()) fail_expecting(what);
  return take(std::find_if(next_, end_, ends_word) - next_, what);
}

std::string_view Tokens::string() {
  if (binary_) return take(count("the length of a string", INT32_MAX), "a string");
  std::size_t length = 0;
  const auto [colon, error] = std::from_chars(next_, end_, length);
  if (error != std::errc() || *colon != ':') fail_expecting("a string, as in h3:abc");
  next_ = colon + 1;
  if (length >= bytes_left()) fail_at_end("the rest of a string");
  const char* stop = next_ + length;
  if (*stop != '\n') {  // Pyomo counts characters, not bytes
    const auto continues = [](char c) { return (c & 0xc0) == 0x80; };
    for (stop = next_; length > 0 && stop + 1 < end_; --length) stop = std::find_if_not(stop + 1, end_, continues);
  }
  return take(stop - next_, "a string");
}

void Tokens::fail_at(const char* place, std::string_view cause) const {
  const auto before = binary_ ? place - bytes_.data() : std::count(bytes_.data(), place, '\n');
  throw InputError(fmt::format("{}, {} {}: {}.", path_, binary_ ? "byte" : "line", before + 1, cause));
}

void Tokens::fail_expecting(const char* what) const {
  const std::string_view line(record_, binary_ ? record_ + 1 : std::find(record_, end_, '\n'));
  fail(fmt::format("expected {} in {}. The file is damaged: write it again", what, in_quotes(line)));
}

void Tokens::fail_at_end(std::string_view what) const {
  fail_at(end_,
          fmt::format("the file ends without {}. It is cut short, or its counts are wrong: write it again", what));
}

}  // namespace drmax::nl
