#include "functions/csv/layout.h"

#include <algorithm>
#include <array>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "functions/csv/labels.h"
#include "functions/csv/number.h"
#include "functions/csv/records.h"
#include "functions/data_error.h"

namespace drmax::functions {
namespace {

using Cells = std::span<const std::string>;

constexpr std::size_t kSampleRows = 64;
constexpr std::size_t kSampleCells = 2'000'000;
// On a tie the earlier one wins: "a;1,5" is a name and a decimal, and "1 500" is one number.
constexpr std::array kSeparators{'\t', ';', '|', ',', ' '};
// What programs write in place of a number. A row of these is damaged data, not a header.
constexpr auto kMissing =
    std::to_array<std::string_view>({"NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "inf", "Inf", "-inf", "-Inf",
                                     "-", "?", "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"});

std::vector<Record> first_records(std::string_view text, char separator) {
  std::vector<Record> sample;
  std::size_t cells = 0;
  for_each_record(text, separator, [&](const Record& record) {
    sample.push_back(record);
    cells += record.cells.size();
    return sample.size() < kSampleRows && cells < kSampleCells;
  });
  return sample;
}

// Rows count in full if all but the first cell are numbers, and a little if they are damaged.
double rows_of_numbers(std::string_view text, char separator) {
  double score = 0;
  try {
    for (const Record& record : first_records(text, separator)) {
      const auto first = std::ranges::find_if_not(record.cells, &std::string::empty);
      const Cells rest(first + 1, record.cells.end());
      const auto numbers = std::ranges::count_if(rest, is_number);
      if (numbers > 0) score += numbers == std::ssize(rest) ? 1 : 0.25;
    }
  } catch (const DataError&) {  // quotes pair up only under the right separator
    return 0;
  }
  return score;
}

bool is_value(const std::string& cell) { return is_number(cell) || std::ranges::count(kMissing, cell) > 0; }

bool has_value(const Record& record) { return std::ranges::any_of(record.cells, is_value); }

int commonest_width(std::span<const Record> sample) {
  std::map<int, int> rows;
  for (const Record& record : sample) {
    if (has_value(record)) ++rows[static_cast<int>(record.cells.size())];
  }
  if (rows.empty()) throw DataError("there are no numbers in its first {} rows; is it a CSV file?", kSampleRows);
  // Of two widths that are as common, the narrower is a title.
  return std::max_element(rows.rbegin(), rows.rend(), [](auto a, auto b) { return a.second < b.second; })->first;
}

// The number of rows above the numbers: all down to a header, and then those that have no number. So a title may hold
// a year if a header follows it, but a row that starts with a number always counts.
std::size_t preamble(std::span<const Record> sample, int width) {
  std::size_t above = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const Record& record = sample[i];
    const bool full = std::ssize(record.cells) >= width;
    if (has_value(record) && (full || is_value(record.cells[0]))) break;
    if (!has_value(record) && (full || above == i)) above = i + 1;
  }
  return above;
}

int margin(std::span<const Record> rows) {
  std::ptrdiff_t least = std::ssize(rows[0].cells);
  for (const Record& row : rows) {
    least = std::min(least, std::ranges::find_if_not(row.cells, &std::string::empty) - row.cells.begin());
  }
  return static_cast<int>(least);
}

bool is_named(const Record& row, int margin) { return std::ssize(row.cells) <= margin || !is_value(row.cells[margin]); }

// Whether the first row alone has nothing in the first column.
bool has_empty_corner(std::span<const Record> rows, int margin) {
  const auto is_empty = [&](const Record& row) { return row.cells[margin].empty(); };
  return rows.size() > 1 && is_empty(rows[0]) && std::ranges::none_of(rows.subspan(1), is_empty);
}

// As pandas writes a frame whose columns are numbered: the corner is empty, and the rows have names or numbers too.
bool is_surely_header(std::span<const Record> rows, int margin) {
  const Cells top = Cells(rows[0].cells).subspan(margin);
  if (rows.size() > 1 && top[0].empty() && counts(top.subspan(1))) return true;
  if (!has_empty_corner(rows, margin)) return false;
  std::vector<std::string> index;
  for (const Record& row : rows.subspan(1)) index.push_back(row.cells[margin]);
  return std::ranges::none_of(index, is_value) || (index[0] == "0" && counts(index));
}

// Where only the file can tell: whether its first row of numbers is a header. Throws DataError if it counts.
bool starts_with_labels(std::span<const Record> rows, int margin) {
  if (is_surely_header(rows, margin)) return true;
  const Cells top = Cells(rows[0].cells).subspan(margin);
  const Cells numbers = top.subspan(is_number(top[0]) ? 0 : 1);
  if (rows.size() < 2 || numbers.size() < 3 || !counts(numbers)) return false;
  throw DataError("{}",
                  header_or_data(rows[0].line, fmt::format("counts from {} to {}", numbers.front(), numbers.back())));
}

// Where the call says that there is a header: whether that is the first row of numbers, and not the words above it.
bool header_is_numeric(const Record* words, const Record& first, int width) {
  const auto refuse = [](const Record& row) {
    throw DataError(
        "line {} has fewer cells than the rows, so it may be a title or the header; remove it if it is a title, and "
        "give it a cell for each column if it is the header",
        row.line);
  };
  if (words != nullptr && std::ssize(words->cells) >= width) return false;
  if (words != nullptr && (words->cells.size() > 1 || width == 2)) refuse(*words);
  // A header may lack the cell above the names, but a title with a year in it must not pass for one.
  if (std::ssize(first.cells) < width - (is_number(first.cells[0]) ? 1 : 0)) refuse(first);
  return true;
}

}  // namespace

char find_separator(std::string_view text) {
  std::array<double, kSeparators.size()> scores{};
  std::ranges::transform(kSeparators, scores.begin(), [&](char s) { return rows_of_numbers(text, s); });
  const auto* const best = std::ranges::max_element(scores);
  if (*best > 0) return kSeparators[best - scores.begin()];
  // One column, perhaps with empty ones beside it.
  const std::string_view last_line = text.substr(text.rfind('\n', text.find_last_not_of('\n')) + 1);
  const auto* const seen =
      std::ranges::find_if(kSeparators, [&](char s) { return last_line.find(s) != std::string::npos; });
  return seen == kSeparators.end() || *seen == ' ' ? ',' : *seen;
}

Layout find_layout(std::string_view text, char separator, std::optional<bool> has_header) {
  const std::vector<Record> sample = first_records(text, separator);
  Layout layout{.separator = separator, .width = commonest_width(sample)};
  const std::size_t above = preamble(sample, layout.width);
  std::span<const Record> rows = std::span(sample).subspan(above);
  const auto require_rows = [&] {
    if (rows.empty()) throw DataError("there are no numbers below the header on line {}", sample.back().line);
  };
  require_rows();
  layout.margin = margin(rows);

  const auto fits = [&](const Record* row) { return row != nullptr && std::ssize(row->cells) == layout.width; };
  const Record* header = above > 0 ? &sample[above - 1] : nullptr;
  if (has_header ? *has_header && header_is_numeric(header, rows[0], layout.width)
                 : !fits(header) && starts_with_labels(rows, layout.margin)) {
    header = rows.data();
    rows = rows.subspan(1);
    require_rows();
  }
  layout.first_line = rows[0].line;
  layout.has_header = fits(header);
  const bool unnamed_first_column =
      layout.has_header && layout.margin < layout.width && header->cells[layout.margin].empty();
  const auto named = [&](const Record& row) { return is_named(row, layout.margin); };
  layout.has_names = layout.width > layout.margin + 1 && (unnamed_first_column || std::ranges::all_of(rows, named));
  layout.heads_identifiers = layout.has_header && !layout.has_names && layout.width > layout.margin + 1 &&
                             names_identifiers(header->cells[layout.margin]);
  layout.may_start_with_header = !has_header && !layout.has_header;
  if (layout.may_start_with_header) {
    layout.sign_of_header = sign_of_header(rows, layout.margin + static_cast<int>(layout.has_names), layout.has_names);
  } else if (!has_header && layout.has_names && has_empty_corner(rows, layout.margin)) {
    throw DataError(
        "line {} has no name, so it may be a second header or data; remove it if it is a header, and name it if it is "
        "data",
        layout.first_line);
  }
  return layout;
}

}  // namespace drmax::functions
