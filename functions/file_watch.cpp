#include "functions/file_watch.h"

#include <sys/stat.h>

#include <fstream>
#include <string_view>
#include <utility>

#include "functions/csv/sheet.h"

namespace drmax::functions {
namespace {

// The kernel's clock for files ticks every 10 ms at the least. Where times are whole seconds, it may be every 2 s.
constexpr std::chrono::milliseconds kFineTick{50};
constexpr std::chrono::milliseconds kCoarseTick{2050};

std::optional<std::size_t> digest_of(const std::string& path) {
  constexpr std::size_t kChunk = 1 << 16;
  constexpr std::size_t kOddMultiplier = 0x100000001b3;
  std::ifstream file(path, std::ios::binary);
  if (!file) return std::nullopt;
  std::string chunk(kChunk, '\0');
  std::size_t digest = 0;
  while (file.read(chunk.data(), kChunk).gcount() > 0) {
    digest = digest * kOddMultiplier + std::hash<std::string_view>()(std::string_view(chunk.data(), file.gcount()));
  }
  return digest;
}

}  // namespace

FileWatch::Stamp FileWatch::stamp_of(const std::string& path) {
  struct stat facts {};
  if (stat(path.c_str(), &facts) != 0) return {};
  // A copy may keep the time of modification, but nothing can set back that of the last change.
  return {.readable = S_ISREG(facts.st_mode) && facts.st_size <= kLargestFile,
          .marks = {static_cast<std::int64_t>(facts.st_dev), static_cast<std::int64_t>(facts.st_ino), facts.st_size,
                    facts.st_mtim.tv_sec, facts.st_mtim.tv_nsec, facts.st_ctim.tv_sec, facts.st_ctim.tv_nsec},
          .tick = facts.st_ctim.tv_nsec == 0 || facts.st_mtim.tv_nsec == 0 ? kCoarseTick : kFineTick};
}

bool FileWatch::has_changed(const std::string& path) {
  const Stamp stamp = stamp_of(path);
  if (stamp == stamp_ && settled_) return false;
  const bool is_first = !stamp_;
  const auto now = std::chrono::steady_clock::now();
  if (std::exchange(stamp_, stamp) != stamp) first_seen_ = now;
  settled_ = now - first_seen_ >= stamp.tick;
  const std::optional<std::size_t> digest = stamp.readable ? digest_of(path) : std::nullopt;
  return std::exchange(digest_, digest) != digest || is_first;
}

}  // namespace drmax::functions
