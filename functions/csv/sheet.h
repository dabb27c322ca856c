// The block of numbers in a CSV file, as people save it. docs/functions.md lists the forms that are read.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace drmax::functions {

inline constexpr std::size_t kLargestFile = std::size_t{256} << 20U;  // bytes
inline constexpr std::size_t kMostNumbers = std::size_t{1} << 26U;

struct Sheet {
  int columns = 0;
  std::vector<double> values;  // finite, row after row
  std::vector<int> lines;      // of each row in the file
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
};

// At least one row, of a width that `shape` allows. Throws DataError where a file can be read in two ways or in none.
[[nodiscard]] Sheet read_sheet(const std::string& path, const Shape& shape);

}  // namespace drmax::functions
