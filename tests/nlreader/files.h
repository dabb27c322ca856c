// Small .nl files for the tests, and what the reader makes of them.
#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "nlreader/solve_file.h"
#include "solver/base/numbers.h"

namespace drmax::nl {

// Records are separated by ";" here, to keep a file on a few lines.
inline std::string lines(std::string records) {
  std::ranges::replace(records, ';', '\n');
  return records + "\n";
}

struct Shape {
  int variables = 2;
  int rows = 0;
  int row_nonzeros = 0;
  int objective_nonzeros = 0;
  int defined = 0;
  int objectives = 1;
};

inline std::string nl_text(const Shape& shape, const std::string& segments) {
  return lines(fmt::format(
      "g3 1 1 0; {0} {1} {5} 0 0; {1} 1; 0 0; {0} {0} {0}; 0 0 0 1; 0 0 0 0 0; {2} {3}; 0 0; 0 0 0 0 {4};{6}",
      shape.variables, shape.rows, shape.row_nonzeros, shape.objective_nonzeros, shape.defined, shape.objectives,
      segments));
}

// Maximises an expression in two variables between 0 and 1.
inline std::string maximising(const std::string& expression) {
  return nl_text({}, "O0 1;" + expression + ";b;0 0 1;0 0 1");
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

class Folder {
 public:
  Folder() : path_(fmt::format("{}drmax-{}-{}", testing::TempDir(), getpid(), static_cast<void*>(this))) {
    std::filesystem::create_directory(path_);
  }
  Folder(const Folder&) = delete;
  ~Folder() { std::filesystem::remove_all(path_); }

  std::string write(const std::string& name, const std::string& bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

struct Reading {
  Answer answer;
  std::optional<Problem> problem;  // what the solver was given
  std::string notes;

  [[nodiscard]] const std::string& reason() const { return answer.result.reason; }
  [[nodiscard]] double at(const Vector& x) const { return problem.value().objective(x, {}); }
  [[nodiscard]] Vector gradient(const Vector& x) const {
    Vector slopes(x.size());
    problem.value().objective(x, slopes);
    return slopes;
  }
};

// Reads a file, with a solver that answers `result`.
inline Reading read_path(const std::string& path, const Options& options = {},
                         const Result& result = {Status::kStalled}) {
  Reading reading;
  const Hooks hooks{.note = [&](std::string_view note) { reading.notes += note; }};
  reading.answer = solve_file(path, options, hooks, [&](const Problem& problem, const Options&, const Hooks&) {
    reading.problem = problem;
    return result;
  });
  return reading;
}

inline Reading read(const std::string& bytes, const Options& options = {}, const Result& result = {Status::kStalled}) {
  const Folder folder;
  return read_path(folder.write("model.nl", bytes), options, result);
}

}  // namespace drmax::nl
