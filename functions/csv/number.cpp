#include "functions/csv/number.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

namespace drmax::functions {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::array<std::string_view, 7> kThousands{".", ",", " ", "'", "\u00A0", "\u202F", "\u2019"};

std::optional<double> plain_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of(kDigits));
  text.remove_prefix(digits.size());
  return digits;
}

// Moves the groups of three digits at the start of `text` to `whole`, which holds the digits before them.
bool take_groups(std::string_view& text, std::string_view separator, std::string& whole) {
  if (whole.empty() || whole.size() > 3 || whole[0] == '0') return false;
  while (take(text, separator)) {
    const std::string_view group = take_digits(text);
    if (group.size() != 3) return false;
    whole += group;
  }
  return true;
}

}  // namespace

std::optional<Number> parse_number(std::string_view cell, char mark) {
  if (mark == '.') {
    if (const std::optional<double> value = plain_number(cell)) return Number{*value};
  }
  const bool percent = cell.ends_with('%');
  if (percent) cell = cell.substr(0, cell.find_last_not_of("% ") + 1);
  const bool negative = take(cell, "-") || take(cell, "\u2212");
  if (!negative) take(cell, "+");

  std::string plain(take_digits(cell));
  const auto* const separator =
      std::ranges::find_if(kThousands, [&](std::string_view s) { return s[0] != mark && cell.starts_with(s); });
  const bool has_groups = separator != kThousands.end();
  if (has_groups && !take_groups(cell, *separator, plain)) return std::nullopt;
  if (take(cell, {&mark, 1})) plain.append(".").append(take_digits(cell));
  if (!cell.empty() && cell[0] != 'e' && cell[0] != 'E') return std::nullopt;

  const std::optional<double> value = plain_number(plain.append(cell));
  if (!value) return std::nullopt;
  return Number{(negative ? -*value : *value) / (percent ? 100 : 1),
                has_groups && (*separator == "." || *separator == ",")};
}

bool is_number(std::string_view cell) { return parse_number(cell, '.') || parse_number(cell, ','); }

}  // namespace drmax::functions
