// The block of numbers in a CSV file, as people save it. docs/files.md lists the forms that are read.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "functions/data_file.h"

namespace drmax::functions {

inline constexpr std::size_t kLargestFile = std::size_t{256} << 20U;  // bytes
inline constexpr std::size_t kMostNumbers = std::size_t{1} << 26U;

struct Sheet {
  int columns = 0;
  std::vector<double> values;  // finite, row after row
  std::vector<int> lines;      // of each row in the file
  std::string advice;          // for a message about the number of rows, if the first may be a header
  bool named_rows = false;     // a first column was left out, which did more than number the rows

  [[nodiscard]] int rows() const { return static_cast<int>(lines.size()); }
  [[nodiscard]] std::span<const double> row(std::size_t i) const {
    return std::span(values).subspan(i * columns, columns);
  }
};

// The numbers of columns that the caller can use. They tell row numbers from data, and 1,5 from two numbers.
struct Shape {
  std::vector<int> columns;  // any, if empty
  std::string reason;        // completes "it has 3 columns of numbers, but ..."
  std::optional<int> rows;   // if the call settles their number, which then tells a header of numbers from data
};

// At least one row, of a width that `shape` allows. Throws DataError where a file can be read in two ways or in none.
[[nodiscard]] Sheet read_sheet(const DataFile& file, const Shape& shape);

}  // namespace drmax::functions
