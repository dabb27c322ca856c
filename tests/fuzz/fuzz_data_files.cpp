// A libFuzzer target for the reader of CSV files. tests/fuzz/run builds and runs it.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "functions/csv/sheet.h"
#include "functions/data_error.h"
#include "solver/base/text.h"

namespace drmax::functions {
namespace {

// A file is refused in valid text, or gives a full block of finite numbers.
bool is_handled(const DataFile& file, const Shape& shape) {
  try {
    const Sheet sheet = read_sheet(file, shape);
    return sheet.rows() > 0 && sheet.values.size() == sheet.lines.size() * sheet.columns &&
           (shape.columns.empty() || std::ranges::count(shape.columns, sheet.columns) > 0) &&
           std::ranges::all_of(sheet.values, [](double value) { return std::isfinite(value); });
  } catch (const DataError& error) {
    return is_utf8(error.what());
  }
}

void try_file(std::string_view bytes) {
  static const std::string path = fmt::format("/dev/shm/drmax-fuzz-{}.csv", getpid());
  std::ofstream(path, std::ios::binary) << bytes;
  const std::array<Shape, 3> shapes{Shape{}, Shape{.columns = {1, 3}}, Shape{.columns = {2}, .rows = 2}};
  const std::array<std::optional<bool>, 3> headers{std::nullopt, true, false};
  const bool handled = is_handled({path, headers[bytes.size() / 3 % 3]}, shapes[bytes.size() % 3]);
  unlink(path.c_str());
  if (!handled) std::abort();
}

}  // namespace
}  // namespace drmax::functions

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  drmax::functions::try_file({reinterpret_cast<const char*>(data), size});
  return 0;
}
