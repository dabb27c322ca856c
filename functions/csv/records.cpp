#include "functions/csv/records.h"

#include <algorithm>
#include <array>

#include "functions/data_error.h"
#include "solver/base/text.h"

namespace drmax::functions {
namespace {

constexpr std::size_t kMostCellsInRow = 1'000'000;

// Blanks, the no-break and zero-width spaces of text from web pages, and the end-of-file mark of DOS.
constexpr std::array<std::string_view, 7> kPadding{" ", "\t", "\n", "\u00A0", "\u200B", "\uFEFF", "\x1A"};

std::string_view trimmed(std::string_view cell) {
  for (std::size_t before = 0; before != cell.size();) {
    before = cell.size();
    for (const std::string_view padding : kPadding) {
      if (cell.starts_with(padding)) cell.remove_prefix(padding.size());
      if (cell.ends_with(padding)) cell.remove_suffix(padding.size());
    }
  }
  return cell;
}

// The rules are those of spreadsheets: a quotation mark has a meaning only at the start of a cell. The cell may then
// hold separators and line ends up to the closing mark, and two marks within stand for one.
class Scanner {
 public:
  Scanner(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  // False at the end of the text.
  bool read(Record& record) {
    record.cells.clear();
    while (record.cells.empty() && !rest_.empty()) {
      record.line = line_;
      if (rest_.starts_with("# ")) {
        take_until([](char c) { return c == '\n'; });
      } else {
        read_cells(record);
      }
      if (take('\n')) ++line_;
    }
    return !record.cells.empty();
  }

 private:
  void read_cells(Record& record) {
    do {
      take_until([this](char c) { return c != ' ' && (c != '\t' || c == separator_); });
      record.cells.emplace_back(trimmed(take('"') ? quoted_cell(record.line) : rest_of_cell()));
      if (separator_ == ' ' && record.cells.back().empty()) record.cells.pop_back();
      if (record.cells.size() > kMostCellsInRow) {
        throw DataError("line {} has more than {} cells, which is the limit", record.line, kMostCellsInRow);
      }
    } while (take(separator_));
    while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
  }

  std::string_view quoted_cell(int first_line) {
    for (quoted_.clear();; quoted_ += '"') {
      const std::string_view piece = take_until([](char c) { return c == '"'; });
      quoted_ += piece;
      line_ += static_cast<int>(std::ranges::count(piece, '\n'));
      if (!take('"')) {
        throw DataError("line {} opens a quotation mark that is never closed; close or remove it", first_line);
      }
      if (!take('"')) return quoted_ += rest_of_cell();
    }
  }

  std::string_view rest_of_cell() {
    return take_until([this](char c) { return c == separator_ || c == '\n'; });
  }

  template <class Predicate>
  std::string_view take_until(Predicate ends) {
    const std::string_view taken(rest_.begin(), std::ranges::find_if(rest_, ends));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  bool take(char c) {
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string_view rest_;
  char separator_;
  int line_ = 1;
  std::string quoted_;
};

}  // namespace

std::string csv_text(std::string bytes) {
  const bool workbook = bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0");
  std::string text = workbook ? "" : decode_text(std::move(bytes));
  if (workbook || text.find('\0') != std::string::npos) {
    throw DataError("it is a workbook or another binary file; save it as CSV");
  }
  return text;
}

void for_each_record(std::string_view text, char separator, const std::function<bool(const Record&)>& visit) {
  Scanner scanner(text, separator);
  for (Record record; scanner.read(record);) {
    if (!visit(record)) return;
  }
}

}  // namespace drmax::functions
