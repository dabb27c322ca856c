#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

namespace drmax::functions {

// Tells whether a file has changed, mostly at the price of one stat(). That alone would miss a rewrite of the same size
// within one tick of the file system's clock, so the bytes are compared too until a tick has surely passed.
class FileWatch {
 public:
  // True at the first call, and if the file has other bytes than at the last. A file that cannot be read has none.
  [[nodiscard]] bool has_changed(const std::string& path);

 private:
  struct Stamp {
    bool readable = false;
    std::array<std::int64_t, 7> marks{};
    std::chrono::milliseconds tick{};

    bool operator==(const Stamp&) const = default;
  };

  static Stamp stamp_of(const std::string& path);

  std::optional<Stamp> stamp_;
  std::chrono::steady_clock::time_point first_seen_;  // of that stamp; a server's clock need not agree with ours
  bool settled_ = false;                              // any later write will change the stamp
  std::optional<std::size_t> digest_;
};

}  // namespace drmax::functions
