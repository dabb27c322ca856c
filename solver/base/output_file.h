#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "solver/drmax.h"

namespace drmax {

// Names the file and the cause.
class OutputError : public InputError {
 public:
  using InputError::InputError;
};

// A file that we are to write. A link is followed, and a device or pipe is written in place. Failures throw
// OutputError.
class OutputFile {
 public:
  // `role` is for messages: "the report".
  OutputFile(std::string path, std::string role);

  // Finds out whether write() could succeed, and changes nothing.
  void probe() const;

  // Removes what an earlier run has left there, unless it is protected against writing; then probe() fails.
  void clear() const;

  // A reader finds all of `text` there, or what was there before. If `durable`, that holds after a power cut too.
  void write(std::string_view text, bool durable = false) const;

  // Empties the file, and returns a descriptor for writing to it bit by bit.
  [[nodiscard]] int open_stream() const;

  // Would writing it destroy the file at `other`?
  [[nodiscard]] bool overwrites(const std::string& other) const;

  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail(int error_number) const;

 private:
  [[nodiscard]] int create_draft(std::string& name) const;

  std::string path_;
  std::string role_;
  std::filesystem::path target_;  // where the links lead
  int standard_stream_ = -1;      // the descriptor, if it is our own stdout or stderr
  bool in_place_ = false;
};

// Returns 0, or the number of the error.
int write_all(int descriptor, std::string_view text);

}  // namespace drmax
