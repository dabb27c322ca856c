#include "functions/csv/records.h"

#include <csv.h>

#include <algorithm>
#include <array>
#include <new>

#include "functions/data_error.h"

namespace drmax::functions {
namespace {

constexpr std::size_t kMostCellsInRow = 1'000'000;

// Blanks, the no-break and zero-width spaces of text from web pages, and the end-of-file mark of DOS.
constexpr std::array<std::string_view, 6> kPadding{" ", "\t", "\u00A0", "\u200B", "\uFEFF", "\x1A"};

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

// Takes one line at a time, because libcsv counts no lines.
class Parser {
 public:
  explicit Parser(char separator) : separator_(separator) {
    csv_init(&parser_, 0);
    csv_set_delim(&parser_, static_cast<unsigned char>(separator));
  }
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;
  ~Parser() { csv_free(&parser_); }

  // The row that ends with this line, if there is one and it is not empty. A quoted cell may span lines.
  const Record* read(std::string_view line, int number) {
    if (!inside_row_) {
      if (trimmed(line).empty() || line.starts_with("# ")) return nullptr;
      record_.line = number;
      record_.cells.clear();
    }
    inside_row_ = true;
    feed(line);
    feed("\n");
    if (inside_row_) return nullptr;
    while (!record_.cells.empty() && record_.cells.back().empty()) record_.cells.pop_back();
    return record_.cells.empty() ? nullptr : &record_;
  }

  // The line of a quotation mark that is still open, or 0.
  [[nodiscard]] int open_line() const { return inside_row_ ? record_.line : 0; }

 private:
  void feed(std::string_view bytes) {
    if (csv_parse(&parser_, bytes.data(), bytes.size(), on_cell, on_row, this) != bytes.size()) throw std::bad_alloc();
    if (record_.cells.size() > kMostCellsInRow) {
      throw DataError("line {} has more than {} cells, which is the limit", record_.line, kMostCellsInRow);
    }
  }

  static void on_cell(void* bytes, std::size_t size, void* self) {
    auto& parser = *static_cast<Parser*>(self);
    const std::string_view cell = trimmed({static_cast<const char*>(bytes), size});
    if (cell.empty() && parser.separator_ == ' ') return;
    if (parser.record_.cells.size() <= kMostCellsInRow) parser.record_.cells.emplace_back(cell);
  }

  static void on_row(int /*terminator*/, void* self) { static_cast<Parser*>(self)->inside_row_ = false; }

  csv_parser parser_{};
  char separator_;
  Record record_;
  bool inside_row_ = false;
};

}  // namespace

void for_each_record(std::string_view text, char separator, const std::function<bool(const Record&)>& visit) {
  Parser parser(separator);
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const Record* record = parser.read(line, number);
    if (record != nullptr && !visit(*record)) return;
  }
  if (parser.open_line() != 0) {
    throw DataError("line {} opens a quotation mark that is never closed; close or remove it", parser.open_line());
  }
}

}  // namespace drmax::functions
