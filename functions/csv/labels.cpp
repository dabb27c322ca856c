#include "functions/csv/labels.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <set>
#include <vector>

#include "functions/csv/number.h"

namespace drmax::functions {
namespace {

using Labels = std::span<const std::string>;

constexpr const char* kNameTheHeader = R"(pass "header=yes" after the file's name, or put words in all its cells)";

// What people write above a column of names. A plural is known by its singular.
constexpr auto kHeadings = std::to_array<std::string_view>(
    {"area",  "case",     "city", "client", "customer", "demand", "district", "facility", "id",
     "index", "item",     "key",  "label",  "location", "name",   "node",     "point",    "region",
     "row",   "scenario", "site", "store",  "user",     "year",   "zone"});

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_digits(std::string_view cell) { return !cell.empty() && std::ranges::all_of(cell, is_digit); }

// As in "c17", "Zone 3" and "b".
bool is_serial(std::string_view name) { return name.size() == 1 || std::ranges::any_of(name, is_digit); }

std::string in_small_letters(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

// As in "Clients" and "customer_id", but not "Client A".
bool is_heading(const std::string& cell) {
  if (names_identifiers(cell)) return true;
  const std::string name = in_small_letters(cell);
  std::string_view word = name;
  word.remove_prefix(word.find_last_of(" _/\\") + 1);
  if (word.ends_with('s')) word.remove_suffix(1);
  return std::ranges::count(kHeadings, word) > 0;
}

bool name_stands_out(std::span<const Record> rows, int column) {
  const auto all_below = [&](auto holds) {
    return std::ranges::all_of(rows.subspan(1), [&](const Record& row) {
      return column >= std::ssize(row.cells) || holds(row.cells[column]);
    });
  };
  const std::string& name = rows[0].cells[column];
  if (is_heading(name) && all_below(std::not_fn(is_heading))) return true;
  return !is_serial(name) && all_below(is_serial);
}

// The cells under the first row.
struct Below {
  std::vector<double> values;
  bool some_in_digits = false;     // as in 5
  bool some_whole_marked = false;  // as in 5.0

  Below(std::span<const Record> rows, std::size_t first) {
    for (const Record& row : rows.subspan(1)) {
      for (std::size_t j = first; j < row.cells.size(); ++j) add(row.cells[j]);
    }
  }

  void add(const std::string& cell) {
    std::optional<Number> number = parse_number(cell, '.');
    if (!number) number = parse_number(cell, ',');
    if (!number) return;
    values.push_back(number->value);
    some_in_digits = some_in_digits || is_digits(cell);
    some_whole_marked = some_whole_marked || cell.ends_with(".0") || cell.ends_with(",0");
  }
};

// Whether a row of whole numbers lies far outside the range of all others. The more it looks like a list, the less
// distance it takes.
bool lies_apart(const std::vector<double>& labels, const std::vector<double>& others) {
  constexpr double kFar = 10;
  const auto [least_label, most_label] = std::ranges::minmax(labels);
  const auto [least, most] = std::ranges::minmax(others);
  const bool rises = std::ranges::is_sorted(labels);
  const bool several_rows = others.size() >= 2 * labels.size();
  if (most > 0 && least_label >= kFar * most) return rises || labels.size() >= 3;
  return rises && several_rows && ((most > 0 && least_label >= 2 * most) || kFar * most_label <= least);
}

std::string sign_in_numbers(Labels cells, const Below& below) {
  constexpr std::size_t kManyFractions = 8;
  constexpr double kLeastSerial = 100;
  if (cells.size() < 2 || below.values.empty() || !std::ranges::all_of(cells, is_digits)) return "";
  std::vector<double> labels;
  for (const std::string& cell : cells) labels.push_back(parse_number(cell, '.').value_or(Number{}).value);
  const bool consecutive =
      std::ranges::adjacent_find(labels, [](double a, double b) { return b != a + 1; }) == labels.end();
  if (consecutive && (labels[0] == 0 || (labels.size() >= 3 && labels[0] >= kLeastSerial))) {
    return fmt::format("counts from {} to {}", cells.front(), cells.back());
  }
  if (lies_apart(labels, below.values)) return "has whole numbers far from all those below it";
  if (!below.some_in_digits && (below.some_whole_marked || below.values.size() >= kManyFractions)) {
    return "alone has whole numbers with no decimals";
  }
  return "";
}

}  // namespace

bool counts(std::span<const std::string> cells) {
  const std::size_t start = !cells.empty() && cells[0] == "0" ? 0 : 1;
  for (std::size_t j = 0; j < cells.size(); ++j) {
    if (cells[j] != std::to_string(start + j)) return false;
  }
  return !cells.empty();
}

bool names_identifiers(const std::string& heading) {
  // The last is what pandas makes of an empty heading.
  constexpr auto kWords =
      std::to_array<std::string_view>({"experiment", "id", "index", "run", "scenario", "trial", "unnamed: 0"});
  const std::string word = in_small_letters(heading);
  return std::ranges::count(kWords, word) > 0 || word.ends_with("_id") || word.ends_with(" id");
}

std::string sign_of_header(std::span<const Record> rows, int first, bool named) {
  if (rows.size() < 2 || std::ssize(rows[0].cells) <= first) return "";
  const Labels cells = Labels(rows[0].cells).subspan(first);
  if (std::set<std::string_view>(cells.begin(), cells.end()).size() < cells.size()) return "";
  if (named && name_stands_out(rows, first - 1)) return "has a name unlike those below it";
  return sign_in_numbers(cells, Below(rows, first));
}

std::string header_or_data(int line, const std::string& sign) {
  return fmt::format(
      "line {} {}, so it may be a header or data; if it is a header, {}; if it is data, pass \"header=no\", or put a "
      "header above it",
      line, sign, kNameTheHeader);
}

std::string in_case_of_header(int line) { return fmt::format("; if line {} is a header, {}", line, kNameTheHeader); }

}  // namespace drmax::functions
