#include "functions/csv/sheet.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <optional>
#include <system_error>

#include "functions/csv/labels.h"
#include "functions/csv/layout.h"
#include "functions/csv/number.h"
#include "functions/csv/records.h"
#include "functions/data_error.h"
#include "solver/base/text.h"

namespace drmax::functions {
namespace {

constexpr std::array<std::string_view, 6> kTotals{"total", "Total", "TOTAL", "Totals", "Sum", "Grand Total"};

std::string read_text(const std::string& path) {
  std::error_code error;
  const std::size_t size = std::filesystem::file_size(path, error);
  if (error) {
    throw DataError("cannot be read ({}); a relative path starts at the solver's working directory", error.message());
  }
  if (size > kLargestFile) throw DataError("it has {} bytes; the limit is {} MiB", size, kLargestFile >> 20U);
  std::string bytes(size, '\0');
  std::ifstream file(path, std::ios::binary);
  if (!file.read(bytes.data(), static_cast<std::streamsize>(size))) {
    throw DataError("cannot be read ({})", std::generic_category().message(errno));
  }
  return csv_text(std::move(bytes));
}

// The start of a cell, for a message: on one line, and cut between characters.
std::string excerpt(std::string cell) {
  constexpr std::size_t kLongest = 40;
  std::ranges::replace_if(
      cell, [](unsigned char c) { return c < ' '; }, ' ');
  if (cell.size() <= kLongest) return cell;
  cell.resize(kLongest);
  while (!is_utf8(cell)) cell.pop_back();
  return cell + "...";
}

// The numbers under one decimal mark, as far as they can be read with it.
class Reading {
 public:
  Reading(std::string_view text, const Layout& layout, char mark) : layout_(layout), mark_(mark) {
    sheet.columns = layout.width - layout.margin - static_cast<int>(layout.has_names);
    for_each_record(text, layout.separator, [&](const Record& r) { return r.line < layout.first_line || add(r); });
    if (!fault.empty() && sheet.rows() == 0 && layout.may_start_with_header)
      fault += in_case_of_header(layout.first_line);
  }

  Sheet sheet;
  std::string fault;          // what stopped the reading
  std::string first_grouped;  // the first number such as 1.234 that was read as thousands, with its place

 private:
  bool add(const Record& record) {
    const int first = layout_.width - sheet.columns;
    if (std::ssize(record.cells) != layout_.width) {
      return stop(fmt::format("line {} (\"{}\") has {} cells where other rows have {}; complete or remove it",
                              record.line, excerpt(record.cells[0]), record.cells.size(), layout_.width));
    }
    for (int j = 0; j < layout_.margin; ++j) {
      if (!record.cells[j].empty()) return stop(place(record, j) + " stands to the left of the table; remove it");
    }
    if (layout_.has_names && !add_name(record)) return false;
    for (int j = first; j < layout_.width; ++j) {
      if (!add_number(record, j)) return false;
    }
    if (sheet.values.size() > kMostNumbers) throw DataError("it has more than {} numbers, the limit", kMostNumbers);
    sheet.lines.push_back(record.line);
    return true;
  }

  bool add_name(const Record& record) {
    const std::string& name = record.cells[layout_.margin];
    if (std::ranges::count(kTotals, name) > 0) {
      return stop(
          fmt::format("line {} (\"{}\") looks like a row of totals; remove it, or rename it", record.line, name));
    }
    if (sheet.rows() == 0) first_index_ = name == "0" ? 0 : 1;
    sheet.named_rows = sheet.named_rows || name != std::to_string(first_index_ + sheet.rows());
    return true;
  }

  bool add_number(const Record& record, int j) {
    const std::optional<Number> number = parse_number(record.cells[j], mark_);
    if (!number) {
      return stop(place(record, j) + (is_number(record.cells[j])
                                          ? " has another decimal mark than the numbers before it; use one throughout"
                                          : " is not a finite number; write one there, or remove a column of notes"));
    }
    if (number->grouped && first_grouped.empty()) first_grouped = place(record, j);
    sheet.values.push_back(number->value);
    return true;
  }

  static std::string place(const Record& record, int j) {
    return fmt::format("line {}, column {} (\"{}\")", record.line, j + 1, excerpt(record.cells[j]));
  }

  bool stop(std::string why) {
    fault = std::move(why);
    return false;
  }

  Layout layout_;
  char mark_;
  int first_index_ = 0;
};

// The mark that goes with the separator is believed, unless it turns what may be decimals into thousands.
Sheet read_numbers(std::string_view text, const Layout& layout) {
  const bool semicolons = layout.separator == ';';
  Reading usual(text, layout, semicolons ? ',' : '.');
  if (usual.fault.empty() && usual.first_grouped.empty()) return std::move(usual.sheet);
  Reading other(text, layout, semicolons ? '.' : ',');
  if (usual.fault.empty() && other.fault.empty()) {
    throw DataError(
        "{} may have a decimal mark or a separator of thousands; write it with no separator of thousands, "
        "or with a fourth decimal",
        usual.first_grouped);
  }
  if (usual.fault.empty()) return std::move(usual.sheet);
  if (other.fault.empty()) return std::move(other.sheet);
  throw DataError("{}", (other.sheet.values.size() > usual.sheet.values.size() ? other : usual).fault);
}

bool allows(const Shape& shape, int columns) {
  return shape.columns.empty() || std::ranges::count(shape.columns, columns) > 0;
}

// Whether the first of several columns reads 0, 1, 2, ... or 1, 2, 3, ...
bool numbers_its_rows(const Sheet& sheet) {
  const double start = sheet.values[0];
  if (sheet.columns < 2 || sheet.rows() < 2 || (start != 0 && start != 1)) return false;
  for (int i = 0; i < sheet.rows(); ++i) {
    if (sheet.row(i)[0] != start + i) return false;
  }
  return true;
}

void drop_first_column(Sheet& sheet) {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < sheet.values.size(); ++k) {
    if (k % sheet.columns != 0) sheet.values[kept++] = sheet.values[k];
  }
  sheet.values.resize(kept);
  --sheet.columns;
}

Sheet read_block(std::string_view text, const Layout& layout, const Shape& shape) {
  Sheet sheet = read_numbers(text, layout);
  const bool numbered = !layout.has_names && numbers_its_rows(sheet);
  if (numbered && shape.columns.empty() && sheet.rows() > 2) {
    throw DataError(
        "the first column counts the rows, so it may be their numbers or data; remove it if it numbers "
        "them, and put a column of names before it if it is data");
  }
  if (layout.heads_identifiers && shape.columns.empty()) {
    throw DataError(
        "the heading of the first column says that it identifies the rows, but it holds numbers; remove the column, "
        "or give it another heading if it is data");
  }
  if (numbered && !allows(shape, sheet.columns) && allows(shape, sheet.columns - 1)) drop_first_column(sheet);
  if (!allows(shape, sheet.columns))
    throw DataError("it has {} columns of numbers, but {}", sheet.columns, shape.reason);
  if (!shape.rows && !layout.sign_of_header.empty())
    throw DataError("{}", header_or_data(layout.first_line, layout.sign_of_header));
  if (layout.may_start_with_header && shape.rows == sheet.rows() - 1)
    sheet.advice = in_case_of_header(layout.first_line);
  return sheet;
}

std::optional<Sheet> try_block(std::string_view text, char separator, const DataFile& file, const Shape& shape) {
  try {
    return read_block(text, find_layout(text, separator, file.has_header), shape);
  } catch (const DataError&) {
    return std::nullopt;
  }
}

}  // namespace

Sheet read_sheet(const DataFile& file, const Shape& shape) {
  const std::string text = read_text(file.path);
  const char separator = find_separator(text);
  const Layout layout = find_layout(text, separator, file.has_header);
  // In a single column, a comma or a space belongs to the number.
  const bool may_be_one_column = std::ranges::count(shape.columns, 1) > 0 && (separator == ',' || separator == ' ') &&
                                 !(layout.has_header && layout.width > 1) && text.find(separator) != std::string::npos;
  std::optional<Sheet> column = may_be_one_column ? try_block(text, kNoSeparator, file, shape) : std::nullopt;
  if (!column) return read_block(text, layout, shape);
  // What is a title above one column may be a header such as "set,0" above two.
  const bool has_title = !file.has_header && column->lines[0] > layout.first_line;
  const std::optional<Sheet> block = try_block(text, separator, has_title ? DataFile{file.path, true} : file, shape);
  if (block && block->values != column->values) {
    throw DataError("line {} may hold one number or two; add a header with a name for each column", column->lines[0]);
  }
  return std::move(*column);
}

}  // namespace drmax::functions
