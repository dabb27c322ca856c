#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "solver/drmax.h"
#include "solver/output/legend.h"

namespace drmax {

// The one class that words the log. The caller decides whether and where it appears.
class Log {
 public:
  using Sink = std::function<void(std::string_view lines)>;  // gets whole lines, each with its newline

  // A detailed log, as for outlev=2, has a row for every report of progress.
  explicit Log(Sink sink, bool detailed = false) : sink_(std::move(sink)), detailed_(detailed) {}

  void banner();
  void options(const Options& options);
  void note(std::string_view text);

  // Adds a row to the table for a better point, or if the last row is some time ago.
  void progress(const Progress& progress);

  // Closes the table, and gives the work done. The caller follows it with result_message().
  void summary(const Result& result);

  // `hooks`, with this log added to their `progress` and `note`. The log must outlive them.
  [[nodiscard]] Hooks attach(Hooks hooks);

 private:
  void add_row(const Progress& progress);

  Sink sink_;
  bool detailed_;
  std::optional<Progress> last_row_;
};

// The problem in one line: its sense and size.
[[nodiscard]] std::string describe_problem(const Problem& problem);

// Names and values in two columns. Past `most_lines`, the zeros are left out, and then the last values.
[[nodiscard]] std::string value_table(std::string_view name_heading, std::string_view value_heading,
                                      std::span<const std::string> names, std::span<const double> values,
                                      std::size_t most_lines = SIZE_MAX);

}  // namespace drmax
